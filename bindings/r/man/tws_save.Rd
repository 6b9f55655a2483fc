\name{tws_save}
\alias{tws_save}
\alias{tws_load}
\alias{tws_import}
\alias{as.matrix.tws_streams}
\encoding{UTF-8}
\title{Streams in files and matrices}
\description{
State files are also read and written by the command, C and Python. The matrix is clrng's: a row for
each stream, with six words of its state and six of its start.
}
\usage{
tws_save(streams, file)
tws_load(file, backend = NULL, threads = NULL)
tws_import(x, generator = "mrg31k3p", backend = NULL, threads = NULL)
\method{as.matrix}{tws_streams}(x, ...)
}
\arguments{
  \item{streams}{From \code{\link{tws_streams}}.}
  \item{file}{A file's name. The file is replaced whole or not at all.}
  \item{x}{A matrix for \code{tws_import}, and streams for \code{as.matrix}.}
  \item{generator}{That of the matrix.}
  \item{backend}{\code{"auto"}, \code{"cpu"}, \code{"opencl"}, or one from
    \code{\link{tws_devices}}. By default the option \code{twinstream.backend}, or \code{"auto"}.}
  \item{threads}{For the CPU. By default the option \code{twinstream.threads}, or one for each
    core.}
  \item{\dots}{Not used.}
}
\value{
\code{as.matrix} returns the matrix, and the others the streams.
}
\examples{
s <- tws_streams(seed = 1, count = 2)
file <- tempfile()
tws_save(s, file)
as.matrix(tws_load(file))
tws_runif(2, streams = tws_import(as.matrix(s)))
unlink(file)
}
