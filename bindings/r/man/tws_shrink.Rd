\name{tws_shrink}
\alias{tws_shrink}
\alias{print.tws_shrink}
\encoding{UTF-8}
\title{Shrinkage regression}
\description{
The posterior mode of a regression under a lasso or a generalised double Pareto prior, by EM.
}
\usage{
tws_shrink(formula, data = NULL, prior = "lasso", lambda = NULL, alpha = NULL,
    eta = NULL, scale = FALSE, iterations = 20000, tolerance = 1e-10, subset,
    na.action, backend = NULL)
}
\arguments{
  \item{formula}{As in \code{lm}, with factors and transformed terms. It must keep its intercept.}
  \item{data, subset, na.action}{As in \code{lm}.}
  \item{prior}{\code{"lasso"} or \code{"gdp"}.}
  \item{lambda}{The lasso's penalties.}
  \item{alpha, eta}{Those of the double Pareto; by default 1.}
  \item{scale}{Whether to penalise columns of unit standard deviation. Results keep the data's
    units.}
  \item{iterations, tolerance}{The most steps, and the relative change at which to stop.}
  \item{backend}{\code{"auto"}, \code{"cpu"}, \code{"opencl"}, or one from
    \code{\link{tws_devices}}. By default the option \code{twinstream.backend}, or \code{"auto"}.}
}
\value{
The \code{coefficients}, with a column for each penalty if there are several; and for each penalty
the \code{precision}, \code{iterations}, \code{converged}, \code{interpolates} and
\code{log_posterior}.
}
\examples{
coef(tws_shrink(mpg ~ wt + hp + factor(cyl), mtcars, lambda = c(1, 100), scale = TRUE))
}
