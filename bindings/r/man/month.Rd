\name{month}
\alias{month}
\alias{week}
\encoding{UTF-8}
\title{Congenital anomalies by month and weekday of birth}
\description{
US births in 2018 with one of twelve congenital anomalies.
}
\usage{
month
week
}
\docType{data}
\format{\code{month} is a data frame of 12 by 12 counts, and \code{week} a matrix of 7 by 12.}
\source{CDC National Center for Health Statistics, Natality 2018, as tabulated by Xu, Brown and
L'Ecuyer in \emph{A tool set for random number generation on GPUs in R}.}
\examples{
fisher.sim(week, 1e4)
}
