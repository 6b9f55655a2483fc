\name{maternBatch}
\alias{maternBatch}
\alias{cholBatch}
\alias{multiplyLowerDiagonalBatch}
\encoding{UTF-8}
\title{gpuBatchMatrix's batches}
\description{
The three calls with which clrng's scripts draw Gaussian fields. A batch is matrices stacked by row
in a \code{\link{vclMatrix}}.
}
\usage{
maternBatch(param, coords, var = NULL, ..., type = getOption("clrng.type"))
cholBatch(A, D = NULL, ...)
multiplyLowerDiagonalBatch(L, D, B, output = NULL, diagIsOne = TRUE,
    transformD = "none", ...)
}
\arguments{
  \item{param}{A row for each set, with the columns \code{shape} and \code{range}, and any of
    \code{variance}, \code{nugget}, \code{anisoRatio}, and \code{anisoAngleRadians} or
    \code{anisoAngleDegrees}. Distances across the angle are \emph{divided} by the ratio, as in
    gpuBatchMatrix; \code{\link{tws_matern}} multiplies.}
  \item{coords}{A matrix of points, or a raster of \pkg{terra}.}
  \item{var, output}{If given, they receive the result.}
  \item{type}{Of a new result.}
  \item{A}{Positive definite matrices, which are replaced with their unit lower factors.}
  \item{D}{The diagonals, with a row for each matrix. If given to \code{cholBatch}, it receives
    them.}
  \item{L}{Lower triangles.}
  \item{B}{One matrix for all the triangles, or a batch.}
  \item{diagIsOne}{Whether to take the diagonal of \code{L} as ones.}
  \item{transformD}{\code{"sqrt"} or \code{"none"}.}
  \item{\dots}{Tuning arguments, such as \code{Nlocal}, which are ignored.}
}
\value{
A \code{\link{vclMatrix}}: the covariances, the diagonals \eqn{D} of \eqn{A = L D L^T}{A = L D L'},
and \eqn{L f(D) B}.
}
\examples{
param <- cbind(shape = c(0.5, 2), range = 5, anisoRatio = 2, anisoAngleDegrees = 30)
covariances <- maternBatch(param, as.matrix(tws_grid(c(10, 10))))
diagonals <- cholBatch(covariances)
z <- rnormGpu(c(100, 3))
dim(multiplyLowerDiagonalBatch(covariances, diagonals, z, diagIsOne = TRUE, transformD = "sqrt"))
}
