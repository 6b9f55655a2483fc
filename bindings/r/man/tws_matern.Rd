\name{tws_matern}
\alias{tws_matern}
\alias{tws_covariance}
\alias{tws_krige}
\alias{tws_loglik}
\alias{print.tws_matern}
\encoding{UTF-8}
\title{The Matérn covariance}
\description{
A covariance whose parameters are known: its matrix, simple kriging, and the log-likelihood of data.
}
\usage{
tws_matern(shape, range, variance = 1, nugget = 0, aniso_ratio = 1, aniso_angle = 0,
    vertical_ratio = 1)
tws_covariance(model, points, others = NULL, lonlat = FALSE, type = "double",
    backend = NULL)
tws_krige(model, points, given, values, mean, neighbours = NULL, lonlat = FALSE,
    backend = NULL)
tws_loglik(model, points, values, mean = 0, neighbours = NULL, lonlat = FALSE,
    backend = NULL)
}
\arguments{
  \item{shape}{The smoothness, from 0.05 to 1000, or \code{Inf} for the Gaussian covariance.}
  \item{range}{At about this distance the correlation is 0.14.}
  \item{variance, nugget}{Of the field, and of the noise at each point.}
  \item{aniso_ratio, aniso_angle}{The range holds along the angle, in radians clockwise from east,
    and is divided by the ratio across it.}
  \item{vertical_ratio}{Multiplies differences in a third coordinate.}
  \item{model}{From \code{\link{tws_matern}}.}
  \item{points}{A \code{\link{tws_grid}}, or a matrix or data frame with a row for each point and
    one to three coordinates.}
  \item{others}{The points of the matrix's columns. Without them, the nugget is added to the
    diagonal.}
  \item{given, values}{The points and values of data. The nugget is their noise. For
    \code{tws_loglik}, the data are at \code{points}.}
  \item{mean}{The field's, which it returns to away from the data.}
  \item{neighbours}{If given, such as 30, each point is conditioned on this many near ones. That is
    approximate, and serves millions of points.}
  \item{lonlat}{Whether the points are degrees of longitude and latitude. The range is then in km.}
  \item{type}{\code{"double"} or \code{"float"}: the precision of the work. Results are doubles
    either way.}
  \item{backend}{\code{"auto"}, \code{"cpu"}, \code{"opencl"}, or one from
    \code{\link{tws_devices}}. By default the option \code{twinstream.backend}, or \code{"auto"}.}
}
\details{
With shape \eqn{\kappa}{k} and \eqn{x = \sqrt{8\kappa}\,d/\mathrm{range}}{x = sqrt(8 k) d / range},
the correlation at distance \eqn{d} is \eqn{2^{1-\kappa} x^\kappa K_\kappa(x) /
\Gamma(\kappa)}{2^(1-k) x^k K_k(x) / Gamma(k)}.
}
\value{
\code{tws_matern} returns the model, \code{tws_covariance} a matrix, \code{tws_krige} a list of
\code{mean} and \code{variance}, and \code{tws_loglik} a number.
}
\examples{
model <- tws_matern(shape = 1.5, range = 3, nugget = 0.1)
tws_covariance(model, 1:3)
tws_krige(model, c(1.5, 2.5), given = 1:3, values = c(4, 6, 5), mean = 5)
tws_loglik(model, 1:3, c(4, 6, 5), mean = 5)
}
