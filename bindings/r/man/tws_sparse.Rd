\name{tws_sparse}
\alias{tws_sparse}
\alias{tws_multiply}
\alias{tws_ordering}
\alias{tws_cholesky}
\alias{tws_refill}
\alias{tws_lower}
\alias{tws_inverse}
\alias{solve.tws_cholesky}
\alias{dim.tws_sparse}
\alias{as.matrix.tws_sparse}
\alias{as.data.frame.tws_sparse}
\alias{print.tws_sparse}
\alias{print.tws_cholesky}
\title{Sparse matrices and their Cholesky factors}
\description{
Products, solves, log determinants and the selected inverse, with the same bits on every backend.
}
\usage{
tws_sparse(x, backend = NULL)
tws_multiply(a, x, transposed = FALSE)
tws_ordering(a)
tws_cholesky(a, order = NULL, backend = NULL)
tws_refill(factor, a)
\method{solve}{tws_cholesky}(a, b, ...)
tws_lower(factor)
tws_inverse(factor)
}
\arguments{
  \item{x, a}{A matrix of the packages Matrix or spam, a dense one, or one from \code{tws_sparse}. A
    list of them is a batch of sets on one pattern. In \code{tws_multiply}, \code{x} is dense. In
    \code{solve}, \code{a} is a factor.}
  \item{b}{A vector, a matrix, or an array with a matrix for each set.}
  \item{transposed}{Whether to multiply by the transpose of \code{a}.}
  \item{order}{Your own order of elimination. By default it is that of \code{tws_ordering}.}
  \item{factor}{From \code{tws_cholesky}.}
  \item{backend}{\code{"auto"}, \code{"cpu"}, \code{"opencl"}, or one from
    \code{\link{tws_devices}}. Here \code{"auto"} is the processor.}
  \item{...}{Not used.}
}
\details{
\code{tws_refill} changes the factor in place. It factorises new values without a new analysis, so
the matrix may lack entries of the first one, but may not add any. After an error the factor is as
it was.

A matrix that is not symmetric is refused. So is one that is singular but for rounding.
}
\value{
A factor has \code{logdet}, of the matrix; \code{order}; and \code{nonzeros}, of \eqn{L}.
\code{tws_lower} gives \eqn{L}, where \code{L \%*\% t(L)} is \code{a[order, order]}.
\code{tws_inverse} gives the inverse where \code{a} has entries; the inverse has others too.

\code{as.matrix} makes a sparse matrix dense. \code{as.data.frame} gives its triplets \code{i},
\code{j} and \code{x}, which \code{Matrix::sparseMatrix} takes. With a batch, results have a last
axis for the sets.
}
\seealso{\code{\link{tws_gmrf}}}
\examples{
a <- toeplitz(c(4, -1, 0, 0, 0))
factor <- tws_cholesky(a)
solve(factor, 1:5)
tws_refill(factor, 2 * a)
factor$logdet
}
