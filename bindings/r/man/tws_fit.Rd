\name{tws_fit}
\alias{tws_fit}
\alias{summary.tws_fit}
\alias{confint.tws_fit}
\alias{plot.tws_fit}
\alias{print.tws_fit}
\alias{print.summary.tws_fit}
\alias{logLik.tws_fit}
\alias{nobs.tws_fit}
\encoding{UTF-8}
\title{Fit a Matérn field to measurements}
\description{
Fits a regression, plus a Matérn field, plus noise, by maximum likelihood or REML.
}
\usage{
tws_fit(formula, data = NULL, coords, shape = NULL, range = NULL, variance = NULL,
    nugget = NULL, aniso_ratio = NULL, aniso_angle = NULL, vertical_ratio = NULL,
    box_cox = FALSE, anisotropy = FALSE, reml = FALSE, neighbours = NULL,
    lonlat = FALSE, iterations = 100, subset, na.action, contrasts = NULL,
    backend = NULL)
\method{summary}{tws_fit}(object, ...)
\method{confint}{tws_fit}(object, parm, level = 0.95, ...)
\method{plot}{tws_fit}(x, xlab = if (x$lonlat) "distance (km)" else "distance",
    ylab = "semivariance", main = "Variogram of the residuals, and the fit",
    ylim = NULL, ...)
}
\arguments{
  \item{formula}{As in \code{lm}, with factors and transformed terms. It must keep its intercept.}
  \item{data, subset, na.action}{As in \code{lm}.}
  \item{coords}{A formula of one to three coordinates, such as \code{~ x + y}.}
  \item{shape, range, variance, nugget}{Each is fitted unless it is given. See
    \code{\link{tws_matern}}.}
  \item{aniso_ratio, aniso_angle, vertical_ratio}{Each is held if it is given.}
  \item{box_cox}{\code{TRUE} fits the power of a Box-Cox transformation, and a number fixes it; 0 is
    the logarithm. Predictions are then in the data's units, which they are not with \code{log()} in
    the formula.}
  \item{anisotropy}{Whether to fit the ratios and the angle.}
  \item{reml}{Whether to use the restricted likelihood.}
  \item{neighbours}{By default up to 1,000 places are dense, and more get 30 nearest neighbours. 0
    asks for dense work.}
  \item{lonlat}{Whether the points are degrees of longitude and latitude. The range is then in km.}
  \item{iterations}{The most to take.}
  \item{contrasts}{As in \code{lm}.}
  \item{backend}{\code{"auto"}, \code{"cpu"}, \code{"opencl"}, or one from
    \code{\link{tws_devices}}. By default the option \code{twinstream.backend}, or \code{"auto"}.}
  \item{object, x}{A fit.}
  \item{parm}{Coefficients and fitted parameters, by name or number; by default all.}
  \item{level}{Of the intervals.}
  \item{xlab, ylab, main, ylim, \dots}{For \code{plot}.}
}
\details{
\code{confint} gives profile-likelihood intervals for the covariance, whose ends may be 0 or
infinite, and normal ones for the coefficients. \code{plot} draws the residuals' variogram with the
fitted curve, and returns its numbers invisibly.
}
\value{
A fit, with \code{coefficients}, the parameters' \code{estimates} and \code{std_errors}, the
covariance as \code{matern}, \code{loglik}, \code{converged} and any \code{warnings}.
\code{stations} counts the places into which repeated measurements were pooled, or is 0. It holds its
data, and can be saved. It also has methods for \code{\link{predict.tws_fit}}, \code{print},
\code{coef}, \code{logLik} and \code{nobs}.
}
\examples{
deep <- quakes[1:150, ]
model <- tws_fit(depth ~ log(stations), deep, ~ long + lat, lonlat = TRUE, shape = 1.5)
summary(model)
confint(model, "range")
plot(model)
}
