\name{tws_jump}
\alias{tws_advance}
\alias{tws_jump}
\alias{tws_seek_substream}
\alias{tws_next_substream}
\alias{tws_rewind_substream}
\alias{tws_rewind}
\encoding{UTF-8}
\title{Moving streams}
\description{
Moves every stream of a set, without drawing.
}
\usage{
tws_advance(streams, steps)
tws_jump(streams, multiple, power)
tws_seek_substream(streams, index)
tws_next_substream(streams)
tws_rewind_substream(streams)
tws_rewind(streams)
}
\arguments{
  \item{streams}{From \code{\link{tws_streams}}.}
  \item{steps}{How many steps; negative is backwards.}
  \item{multiple, power}{The move is \code{multiple * 2^power} steps.}
  \item{index}{A substream, counted from 0.}
}
\details{
\code{tws_rewind} goes to the start of the streams, and \code{tws_rewind_substream} to that of the
present substream.
}
\value{
The streams, invisibly.
}
\examples{
s <- tws_streams(count = 1)
tws_runif(3, streams = s)
tws_runif(1, streams = tws_advance(s, -1))
tws_runif(1, streams = tws_jump(tws_rewind(s), 1, 1))
tws_runif(1, streams = tws_next_substream(s))
tws_runif(1, streams = tws_rewind_substream(s))
tws_runif(1, streams = tws_seek_substream(s, 1))
}
