\name{vclMatrix}
\alias{vclMatrix}
\alias{dim.vclMatrix}
\alias{dimnames.vclMatrix}
\alias{length.vclMatrix}
\alias{as.matrix.vclMatrix}
\alias{as.vector.vclMatrix}
\alias{as.double.vclMatrix}
\alias{[.vclMatrix}
\alias{[<-.vclMatrix}
\alias{print.vclMatrix}
\encoding{UTF-8}
\title{A matrix that calls change in place}
\description{
Stands in for the class of gpuR that clrng's scripts use. Its values stay in R's memory, and each
call takes them to the backend, so it can be saved. It has methods for \code{dim}, \code{length},
\code{as.matrix}, \code{as.vector}, \code{[}, \code{[<-} and \code{print}.
}
\usage{
vclMatrix(x = NA, type = NULL, nrow = NULL, ncol = NULL, ...)
}
\arguments{
  \item{x}{A matrix, a data frame, or values to fill one with.}
  \item{type}{\code{"double"}, \code{"float"} or \code{"integer"}; by default that of \code{x}, or
    the option \code{clrng.type}.}
  \item{nrow, ncol}{The size, if \code{x} is values.}
  \item{\dots}{Not used.}
}
\value{
A \code{vclMatrix}.
}
\examples{
x <- vclMatrix(month, type = "integer")
x[1:2, 1:3]
vclMatrix(0, nrow = 2, ncol = 3)
}
