\name{predict.tws_fit}
\alias{predict.tws_fit}
\alias{simulate.tws_fit}
\alias{fitted.tws_fit}
\alias{residuals.tws_fit}
\encoding{UTF-8}
\title{Predict and simulate from a fit}
\description{
Universal kriging of a new measurement, with the uncertainty of the coefficients but not of the
covariance.
}
\usage{
\method{predict}{tws_fit}(object, newdata = NULL, draws = 0, streams = NULL,
    latent = FALSE, neighbours = object$neighbours, method = "auto", tolerance = NULL,
    na.action = stats::na.pass, ...)
\method{simulate}{tws_fit}(object, nsim = 1, seed = NULL, newdata = NULL,
    streams = NULL, ...)
\method{fitted}{tws_fit}(object, ...)
\method{residuals}{tws_fit}(object, ...)
}
\arguments{
  \item{object}{From \code{\link{tws_fit}}.}
  \item{newdata}{A data frame with the coordinates and covariates; or a \code{\link{tws_grid}}, if
    the only covariates are coordinates. By default the data.}
  \item{draws, nsim}{How many fields to draw.}
  \item{streams}{From \code{\link{tws_streams}}; the call moves them. Calls without any share one
    set with the default seed.}
  \item{seed}{For new streams, in place of \code{streams}.}
  \item{latent}{Whether to predict the field itself, without the nugget.}
  \item{neighbours}{0 asks for dense work.}
  \item{method, tolerance}{As in \code{\link{tws_field}}. By default a grid of more than 4,000 cells
    gets the FFT.}
  \item{na.action}{By default a row with a missing value gets \code{NA}.}
  \item{\dots}{\code{simulate} passes these to \code{predict}, if there is \code{newdata}.}
}
\details{
With \code{newdata}, \code{simulate} draws there given the data. Without, it draws new responses at
the data's points from the fitted model, as a parametric bootstrap needs.
}
\value{
\code{predict} returns a data frame of the coordinates, \code{mean}, \code{sd} and any draws, which
\code{terra::rast(x, type = "xyz")} makes a raster if they are a grid's. \code{simulate} returns a
data frame with a column for each draw. \code{fitted} is the latent field at the data, and
\code{residuals} what it leaves.
}
\examples{
model <- tws_fit(depth ~ 1, quakes[1:150, ], ~ long + lat, lonlat = TRUE, shape = 1.5)
predict(model, data.frame(long = 181, lat = -20), draws = 2)
head(predict(model, tws_grid_cover(model, c(20, 20))))
head(simulate(model, 2, seed = 1))
sd(residuals(model))
}
