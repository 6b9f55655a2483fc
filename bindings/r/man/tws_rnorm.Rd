\name{tws_rnorm}
\alias{tws_runif}
\alias{tws_rnorm}
\alias{tws_rexp}
\alias{tws_rlnorm}
\alias{tws_rgamma}
\alias{tws_rbeta}
\alias{tws_rchisq}
\alias{tws_rt}
\alias{tws_rcauchy}
\alias{tws_rinvgauss}
\alias{tws_rpois}
\alias{tws_rbinom}
\alias{tws_rinteger}
\alias{tws_rbits}
\encoding{UTF-8}
\title{Random numbers}
\description{
These have the arguments of R's functions of the same names, and recycle them. A missing or invalid
parameter is an error, and moves no stream.
}
\usage{
tws_runif(n, min = 0, max = 1, streams = NULL, type = "double", method = "standard")
tws_rnorm(n, mean = 0, sd = 1, streams = NULL, type = "double", method = "standard")
tws_rexp(n, rate = 1, streams = NULL, type = "double", method = "standard")
tws_rlnorm(n, meanlog = 0, sdlog = 1, streams = NULL, type = "double",
           method = "standard")
tws_rgamma(n, shape, rate = 1, scale = 1 / rate, streams = NULL, type = "double",
           method = "standard")
tws_rbeta(n, shape1, shape2, streams = NULL, type = "double", method = "standard")
tws_rchisq(n, df, streams = NULL, type = "double", method = "standard")
tws_rt(n, df, streams = NULL, type = "double", method = "standard")
tws_rcauchy(n, location = 0, scale = 1, streams = NULL, type = "double",
            method = "standard")
tws_rinvgauss(n, mean, shape, streams = NULL, type = "double", method = "standard")
tws_rpois(n, lambda, streams = NULL)
tws_rbinom(n, size, prob, streams = NULL)
tws_rinteger(n, min, max, streams = NULL)
tws_rbits(n, streams = NULL)
}
\arguments{
  \item{n}{How many values, or a vector of that length.}
  \item{min, max}{The ends. \code{tws_rinteger} includes both.}
  \item{mean, sd, rate, meanlog, sdlog, shape, scale, shape1, shape2, df, location, lambda, size,
    prob}{As in \pkg{stats}. The inverse Gaussian has the variance \code{mean^3 / shape}.}
  \item{streams}{From \code{\link{tws_streams}}; the call moves them. Calls without any share one
    set, which \code{\link{tws_set_seed}} seeds.}
  \item{type}{\code{"double"} or \code{"float"}: the precision of the work. Results are doubles
    either way.}
  \item{method}{\code{"standard"}, \code{"fine"} or \code{"inversion"}. A uniform has 31 or 32
    random bits. \code{"fine"} gives it at least 52, in \code{tws_runif}, \code{tws_rnorm} and
    \code{tws_rexp}. With \code{"inversion"}, each value is the quantile of the uniform that
    \code{tws_runif} would have drawn there, as common random numbers need. Its tails end at a chance
    of about \eqn{2^{-31}}{2^-31}, and all values must have the same shape parameters.}
}
\details{
Each call starts again from the first stream, so two calls for 5 values give other values than one
for 10.
}
\value{
A vector. Counts are integers if they fit. \code{tws_rbits} returns the generator's own words, as
doubles.
}
\examples{
s <- tws_streams(seed = 1)
tws_rnorm(4, mean = c(0, 100), streams = s)
tws_runif(2, streams = s, method = "fine")
tws_rgamma(2, 2.5, streams = s, method = "inversion")
c(tws_rexp(1, 2, s), tws_rlnorm(1, streams = s), tws_rgamma(1, 2, scale = 3, streams = s))
c(tws_rbeta(1, 2, 5, s), tws_rchisq(1, 3, s), tws_rt(1, 3, s), tws_rcauchy(1, streams = s))
c(tws_rinvgauss(1, 1, 2, s), tws_rpois(1, 4, s), tws_rbinom(1, 10, 0.5, s))
c(tws_rinteger(3, 1, 6, s), tws_rbits(1, s))
}
