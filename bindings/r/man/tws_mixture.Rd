\name{tws_mixture}
\alias{tws_mixture}
\alias{print.tws_mixture}
\encoding{UTF-8}
\title{A Gaussian mixture by Gibbs sampling}
\description{
Samples a mixture of normal groups, and relabels the draws by Stephens's method so that a label
means the same group in all of them.
}
\usage{
tws_mixture(data, groups, means = FALSE, scale = FALSE, chains = 16, warmup = 1000,
    iterations = 2000, thin = 1, streams = NULL, type = "double")
}
\arguments{
  \item{data}{A matrix or data frame with up to 16 numeric columns.}
  \item{groups}{Up to 64.}
  \item{means}{Whether the groups have means of their own. By default all are centred on zero.}
  \item{scale}{Whether the priors, which suit data of about unit size, apply to standardised
    columns.}
  \item{chains, warmup, iterations, thin}{How many chains, the sweeps to discard and to run, and the
    step between those kept.}
  \item{streams}{From \code{\link{tws_streams}}; the call moves them. Calls without any share one
    set with the default seed.}
  \item{type}{\code{"double"} or \code{"float"}: the precision of the work. Results are doubles
    either way.}
}
\value{
The posterior means of the \code{weights}, \code{covariances} and \code{means}; the largest
\code{rhat} and the smallest \code{ess}; and the \code{draws}, by iteration, chain and parameter.
}
\examples{
tws_mixture(faithful, 2, means = TRUE, scale = TRUE, warmup = 200, iterations = 200)
}
