\name{tws_field}
\alias{tws_field}
\alias{tws_embed}
\alias{simulate.tws_embedding}
\alias{print.tws_embedding}
\encoding{UTF-8}
\title{Gaussian random fields}
\description{
Draws fields with a Matérn covariance, given data or not. \code{tws_embed} prepares a grid for the
FFT, and \code{simulate} then draws from it cheaply, again and again.
}
\usage{
tws_field(model, points, draws = NULL, streams = NULL, method = "cholesky",
    mean = NULL, given = NULL, values = NULL, neighbours = NULL, tolerance = NULL,
    jitter = 0, lonlat = FALSE, type = "double")
tws_embed(model, grid, streams = NULL, mean = NULL, given = NULL, values = NULL,
    neighbours = NULL, tolerance = NULL, type = "double")
\method{simulate}{tws_embedding}(object, nsim = 1, seed = NULL, ...)
}
\arguments{
  \item{model}{From \code{\link{tws_matern}}.}
  \item{points}{A \code{\link{tws_grid}}, or a matrix or data frame with a row for each point and
    one to three coordinates.}
  \item{grid}{A \code{\link{tws_grid}}.}
  \item{draws, nsim}{How many fields.}
  \item{streams}{From \code{\link{tws_streams}}; the call moves them. Calls without any share one
    set with the default seed.}
  \item{method}{\code{"cholesky"} is exact, for some thousands of points. \code{"fft"} is circulant
    embedding, for large grids.}
  \item{mean}{The field's. With data it must be stated.}
  \item{given, values}{The points and values of data. The nugget is their noise.}
  \item{neighbours}{If given, such as 30, each point is conditioned on this many near ones. That is
    approximate, and serves millions of points.}
  \item{tolerance}{With the FFT, no covariance of two cells is further than this, times the
    variance, from the Matérn's before any conditioning. By default 1e-8, or 1e-4 for floats.}
  \item{jitter}{This times the variance is added to the diagonal, if a smooth field needs it.}
  \item{lonlat}{Whether the points are degrees of longitude and latitude. The range is then in km.}
  \item{type}{\code{"double"} or \code{"float"}: the precision of the work. Results are doubles
    either way.}
  \item{object}{From \code{tws_embed}.}
  \item{seed, \dots}{Not allowed.}
}
\value{
Values for each point, or an array with the grid's \code{dim}; with a last axis for the draws, if
their number is given. An embedding has its \code{torus} and \code{covariance_error}.
}
\examples{
model <- tws_matern(shape = 1.25, range = 40)
field <- tws_field(model, tws_grid(c(200, 300)), method = "fft", streams = tws_streams(1))
image(t(field)[, 200:1], asp = 2 / 3, useRaster = TRUE)

embedding <- tws_embed(model, tws_grid(c(50, 50)))
embedding
dim(simulate(embedding, 4))
}
