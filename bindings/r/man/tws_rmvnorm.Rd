\name{tws_rmvnorm}
\alias{tws_rmvnorm}
\alias{tws_rdirichlet}
\alias{tws_rWishart}
\alias{tws_rinvWishart}
\alias{tws_r2dtable}
\encoding{UTF-8}
\title{Random vectors, matrices and tables}
\description{
To give each item its own parameters, make a vector a matrix with a row for each, and a matrix an
array with a slice for each.
}
\usage{
tws_rmvnorm(n, mean = rep(0, nrow(sigma)), sigma = diag(length(mean)), streams = NULL,
    type = "double")
tws_rdirichlet(n, alpha, streams = NULL, type = "double")
tws_rWishart(n, df, Sigma, streams = NULL, type = "double")
tws_rinvWishart(n, df, Sigma, streams = NULL, type = "double")
tws_r2dtable(n, r, c, streams = NULL)
}
\arguments{
  \item{n}{How many items.}
  \item{mean, sigma}{The mean and the covariance, which may be singular.}
  \item{alpha}{The Dirichlet's concentrations.}
  \item{df, Sigma}{The degrees of freedom and the scale. The Wishart's mean is \code{df * Sigma},
    and the inverse Wishart's \code{Sigma / (df - nrow(Sigma) - 1)}.}
  \item{r, c}{The totals of the rows and the columns.}
  \item{streams}{From \code{\link{tws_streams}}; the call moves them. Calls without any share one
    set with the default seed.}
  \item{type}{\code{"double"} or \code{"float"}: the precision of the work. Results are doubles
    either way.}
}
\value{
Vectors are the rows of a matrix. Matrices are an array as from \code{rWishart}, and tables a list
as from \code{r2dtable}.
}
\examples{
s <- tws_streams(seed = 1)
tws_rmvnorm(2, c(a = 0, b = 10), diag(2), s)
tws_rdirichlet(2, c(1, 2, 3), s)
tws_rWishart(1, 4, diag(2), s)
tws_rinvWishart(1, 4, diag(2), s)
tws_r2dtable(1, c(5, 7), c(3, 4, 5), s)
}
