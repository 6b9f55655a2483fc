\name{tws_sample}
\alias{tws_sample}
\alias{tws_rcategorical}
\encoding{UTF-8}
\title{Samples and permutations}
\description{
\code{tws_sample} is like \code{sample}. \code{tws_rcategorical} draws categories, counted from 1.
}
\usage{
tws_sample(x, size, replace = FALSE, prob = NULL, streams = NULL)
tws_rcategorical(n, prob, streams = NULL)
}
\arguments{
  \item{x}{A vector, or a number that stands for \code{1:x}.}
  \item{size}{How many to choose; by default all.}
  \item{replace}{Whether one may be chosen again.}
  \item{prob}{Weights. For \code{tws_rcategorical}, a matrix has a row for each item.}
  \item{n}{How many.}
  \item{streams}{From \code{\link{tws_streams}}; the call moves them. Calls without any share one
    set with the default seed.}
}
\value{
A vector.
}
\examples{
s <- tws_streams(seed = 1)
tws_sample(49, 6, streams = s)
tws_sample(letters, streams = s)
tws_rcategorical(2, rbind(c(1, 0, 0), c(0, 1, 1)), s)
}
