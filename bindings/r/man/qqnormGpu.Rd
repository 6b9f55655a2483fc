\name{qqnormGpu}
\alias{qqnormGpu}
\encoding{UTF-8}
\title{clrng's normal Q-Q plot}
\description{
Like \code{qqnorm}, with the quantiles computed on the backend.
}
\usage{
qqnormGpu(y, ylim = NULL, mu = 0, sigma = 1, lower.tail = 1, main = "Normal Q-Q Plot",
    xlab = "Theoretical Quantiles", ylab = "Sample Quantiles", plot.it = TRUE,
    datax = FALSE, ...)
}
\arguments{
  \item{y}{The sample.}
  \item{mu, sigma}{Of the normal.}
  \item{lower.tail}{If false, the quantiles are of the upper tail.}
  \item{plot.it, datax}{Whether to plot, and whether the sample goes along x.}
  \item{ylim, main, xlab, ylab, \dots}{For \code{plot}. Tuning arguments are left out.}
}
\value{
A list of \code{x} and \code{y}, invisibly.
}
\examples{
qqnormGpu(rnormGpu(1000))
}
