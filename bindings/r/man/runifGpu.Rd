\name{runifGpu}
\alias{setBaseCreator}
\alias{createStreamsCpu}
\alias{createStreamsGpu}
\alias{runifGpu}
\alias{rnormGpu}
\alias{rexpGpu}
\encoding{UTF-8}
\title{clrng's streams and random numbers}
\description{
The calls of clrng 0.0.5, with its streams and values. They run on the backend of the option
\code{twinstream.backend}, and need no GPU.
}
\usage{
setBaseCreator(initial = rep(12345, 6))
createStreamsCpu(n = prod(getOption("clrng.Nglobal")))
createStreamsGpu(n = prod(getOption("clrng.Nglobal")))
runifGpu(n, streams = NULL, Nglobal = getOption("clrng.Nglobal"),
    type = getOption("clrng.type"), verbose = FALSE)
rnormGpu(n, streams = NULL, Nglobal = getOption("clrng.Nglobal"),
    type = getOption("clrng.type"), verbose = FALSE)
rexpGpu(n, rate = 1, streams = NULL, Nglobal = getOption("clrng.Nglobal"),
    type = getOption("clrng.type"), verbose = FALSE)
}
\arguments{
  \item{initial}{The state of the next stream; a shorter one is recycled. One number gets a warning,
    because its streams are correlated with those of its multiples.}
  \item{n}{How many streams; or a length, or \code{c(rows, columns)}. A length is one row for
    normals, and one column otherwise.}
  \item{streams}{A \code{\link{vclMatrix}} of streams, which the call moves. By default new ones.}
  \item{Nglobal}{A grid of streams, as rows and columns. Element (r, c) comes from the stream at its
    place when the grid is repeated over the result, so the grid decides the values. Normals need an
    even number of columns.}
  \item{type}{\code{"double"}, \code{"float"}, or for \code{runifGpu} \code{"integer"}.}
  \item{rate}{The exponential's.}
  \item{verbose}{Not used.}
}
\value{
Streams are a matrix with a row for each, of its current and its initial state. All results but that
of \code{createStreamsCpu} are a \code{\link{vclMatrix}}.
}
\references{Xu, Brown and L'Ecuyer, \emph{A tool set for random number generation on GPUs in R}.}
\examples{
setBaseCreator(12345)
t(createStreamsCpu(2))
streams <- createStreamsGpu(4)
as.vector(runifGpu(8, streams, Nglobal = c(2, 2)))
rnormGpu(c(2, 4), streams, Nglobal = c(2, 2))
rexpGpu(c(2, 4), rate = 1, streams, Nglobal = c(2, 2))
}
