\name{twinstream-package}
\alias{twinstream-package}
\alias{twinstream}
\encoding{UTF-8}
\title{Reproducible Monte Carlo on CPUs and GPUs}
\description{
Random streams (\code{\link{tws_streams}}, \code{\link{tws_rnorm}}), Fisher's test
(\code{\link{fisher.sim}}), Gaussian fields (\code{\link{tws_field}}, \code{\link{tws_fit}}) and two
models (\code{\link{tws_mixture}}, \code{\link{tws_shrink}}). The same seed and calls give the same
bits on the CPU and on an OpenCL device, and in the library's C, Python and shell interfaces.
Scripts for clrng also run: see \code{\link{runifGpu}} and \code{\link{maternBatch}}.
}
\section{Options}{
\describe{
  \item{\code{twinstream.backend}}{Where calls run; \code{"auto"} takes a GPU if there is one.}
  \item{\code{twinstream.threads}}{For the CPU.}
  \item{\code{twinstream.progress}}{\code{TRUE}, as in an interactive session, shows a bar for long
    calls. A function gets each call's fraction from 0 to 1.}
  \item{\code{clrng.Nglobal}, \code{clrng.type}}{The defaults of clrng's calls: \code{c(16, 8)} and
    \code{"double"}.}
}
}
\section{Warnings and errors}{
The library's warnings are conditions of the classes \code{tws_warning} and \code{tws_<kind>}, such
as \code{tws_flat_map}, \code{tws_degrees} or \code{tws_not_converged}. Its errors have the class
\code{tws_error} likewise. Each has the fields \code{kind} and \code{details}, which stay the same
between releases when the wording changes. The manual's \file{docs/warnings.md} lists the kinds.
}
\examples{
s <- tws_streams(seed = 1)
tws_rnorm(3, streams = s)
fisher.sim(month, 1e4, s)
}
