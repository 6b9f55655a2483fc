\name{tws_devices}
\alias{tws_devices}
\alias{tws_crossval}
\alias{tws_compare}
\alias{print.tws_crossval}
\encoding{UTF-8}
\title{Devices, and checks of them}
\description{
\code{tws_devices} lists the CPU and each OpenCL device. \code{tws_crossval} holds the CPU to known
answers, and a device to the CPU, for every kind of call. \code{tws_compare} compares two arrays bit
for bit.
}
\usage{
tws_devices()
tws_crossval(backend = NULL, quick = FALSE, case = "", threads = NULL)
tws_compare(a, b)
}
\arguments{
  \item{backend}{By default the best OpenCL device, or the CPU alone if there is none.}
  \item{quick}{Whether to give the device only a few of the cases, which saves compiling the rest.}
  \item{case}{Only the cases whose names start with this.}
  \item{threads}{For the CPU. By default the option \code{twinstream.threads}, or one for each
    core.}
  \item{a, b}{Numeric vectors or arrays.}
}
\value{
\code{tws_devices} returns a data frame. \code{tws_crossval} returns a list with \code{ok}, and the
\code{rows} of the cases. \code{tws_compare} returns a list with \code{equal}, and if that is false
a \code{reason}.
}
\examples{
tws_crossval("cpu", case = "normal")
tws_compare(0.1 + 0.2, 0.3)$reason
\donttest{tws_devices()}
}
