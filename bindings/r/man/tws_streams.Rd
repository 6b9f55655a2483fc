\name{tws_streams}
\alias{tws_streams}
\alias{tws_spawn}
\alias{tws_split}
\alias{tws_seed}
\alias{tws_set_seed}
\alias{tws_copy}
\alias{print.tws_streams}
\encoding{UTF-8}
\title{Streams of random numbers}
\description{
A set of parallel streams, which draws move in place. Draws do not use or change
\code{.Random.seed}, so \code{set.seed} has no effect on them. It survives \code{saveRDS} and a trip to a worker.
}
\usage{
tws_streams(seed = NULL, count = 65536, generator = "mrg31k3p", backend = NULL,
    threads = NULL)
tws_spawn(streams, n, count = NULL)
tws_split(streams, key, count = NULL)
tws_copy(streams, backend = NULL)
tws_seed(streams)
tws_set_seed(seed, count = 65536, generator = "mrg31k3p")
}
\arguments{
  \item{seed}{A whole number, or the words of a state. \code{NULL} is the default seed, and not a
    random one, so its second use gets a warning.
    \code{"random"} draws a seed from R's generator, so \code{set.seed} governs it.
    With \code{"mrg32k3a"}, a number means what it does to \code{set.seed} with
    \code{"L'Ecuyer-CMRG"}, and \code{.Random.seed} serves too. Workers should use
    \code{"random"}, because sets made from their \code{.Random.seed} overlap.}
  \item{count}{How many streams. Item \eqn{i} of each call comes from stream \eqn{i} modulo
    \code{count}, so the count decides the values. Normals need an even count. Spawned sets are by
    default as large as their parent.}
  \item{generator}{\code{"mrg31k3p"}, \code{"mrg32k3a"}, \code{"philox"} or \code{"lfsr113"}.}
  \item{backend}{\code{"auto"}, \code{"cpu"}, \code{"opencl"}, or one from
    \code{\link{tws_devices}}. By default the option \code{twinstream.backend}, or \code{"auto"}.}
  \item{threads}{For the CPU. By default the option \code{twinstream.threads}, or one for each
    core.}
  \item{streams}{A set of streams.}
  \item{key}{A whole number or a string, such as a task's number.}
  \item{n}{How many sets.}
}
\details{
Assigning a set to another name does not copy it. A worker gets a copy, which repeats the original's
values, so give each its own from \code{tws_spawn}. A forked worker uses one thread, and cannot use
OpenCL if its parent has. With \code{"auto"}, the streams live on the CPU, and each call that is large
enough borrows a GPU if it can. The values are the same in either place.

\code{tws_split} gives the same child for the same parent and key, in any process and order, and
whatever the parent has drawn. Children can split in turn.

Calls without \code{streams} share one set, which \code{tws_set_seed} replaces. Until then, the set
has the default seed in the main process. In a worker it is seeded from R's generator, and again
whenever that generator has moved or been seeded.
}
\value{
\code{tws_streams} returns a set. \code{tws_spawn} returns a list of new sets, which overlap no
other of that seed. \code{tws_copy} returns a set that repeats what \code{streams} will give.
\code{tws_split} returns a new set, and \code{tws_set_seed} returns the shared set invisibly.
\code{tws_seed} returns the seed's words, with which \code{tws_streams} starts again. A spawned
set has its parent's seed.
}
\examples{
s <- tws_streams(seed = 1)
twin <- tws_copy(s)
identical(tws_runif(3, streams = s), tws_runif(3, streams = twin))

workers <- tws_spawn(s, 2)
parallel::mclapply(workers, function(own) mean(tws_rnorm(1e4, streams = own)), mc.cores = 2)
}
