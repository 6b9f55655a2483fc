# Streams: making, moving, dividing and saving them. An object is an external pointer, which
# src/streams.c explains, with an environment of `settings`. A set and all that are spawned from it
# share one `creator` there: a generator, a seed, and the position of the next free stream.

# `source` is a list of what the routine streams_fill takes.
new_streams <- function(source, backend, threads, creator = NULL) {
  if (is.null(backend)) backend <- getOption("twinstream.backend", "auto")
  streams <- .Call(C_streams_new, NULL)
  .Call(
    C_streams_fill, c(source, list(streams = streams, context = open_backend(backend, threads)))
  )
  settings <- list(version = 1, backend = backend, threads = threads, spawned = !is.null(creator))
  if (is.null(creator)) creator <- list2env(describe(streams)[-1], parent = emptyenv())
  settings <- list2env(c(settings, creator = creator, process = Sys.getpid()), parent = emptyenv())
  structure(streams, settings = settings, class = "tws_streams")
}

describe <- function(streams) .Call(C_streams_describe, list(streams = streams))

is_open <- function(pointer) .Call(C_streams_are_open, list(streams = pointer))

# Makes the streams again if they have been saved and read back.
open_streams <- function(streams) {
  if (!inherits(streams, "tws_streams") || typeof(streams) != "externalptr") {
    refuse("`streams` must come from tws_streams(), and is %s", class(streams)[1])
  }
  if (!is_open(streams)) {
    settings <- attr(streams, "settings")
    require_version(settings$version, "`streams`")
    context <- open_backend(settings$backend, settings$threads)
    .Call(C_streams_fill, list(streams = streams, context = context))
    settings$process <- 0
  }
  streams
}

tws_streams <- function(seed = NULL, count = 65536, generator = "mrg31k3p", backend = NULL,
                        threads = NULL) {
  number <- generator_number(generator)
  count <- as_whole(count, "count", 1, 2^26)
  streams <- new_streams(
    list(generator = number, seed = seed_words(seed, number), count = count), backend, threads
  )
  if (is.null(seed)) review_default_seed(number)
  if (length(seed) == 7 && count > 1 && is_worker()) {
    at_once(warning(
      "R gives its workers consecutive streams, so the sets that they make from .Random.seed ",
      "overlap; pass seed = \"random\", which also follows R's generator",
      call. = FALSE
    ))
  }
  streams
}

# Gives loaded or imported streams a creator that their siblings do not share.
adopt_creator <- function(streams, saved) {
  own <- .Call(C_children_creator, c(saved, list(streams = streams)))
  list2env(own, attr(streams, "settings")$creator)
  streams
}

tws_split <- function(streams, key, count = NULL) {
  settings <- attr(open_streams(streams), "settings")
  own <- describe(streams)
  # Adding 0 turns -0 into 0.
  if (!is.character(key)) key <- sprintf("%.0f", as_whole(key, "key", -2^53) + 0)
  tws_streams(
    .Call(C_seed_hash, list(streams = streams, key = as_string(key, "key")))$state,
    if (is.null(count)) own$count else count, names(kept$generators)[own$generator + 1],
    settings$backend, settings$threads
  )
}

tws_seed <- function(streams) attr(open_streams(streams), "settings")$creator$seed

tws_spawn <- function(streams, n, count = NULL) {
  settings <- attr(open_streams(streams), "settings")
  n <- as_whole(n, "n", 0, .Machine$integer.max)
  count <- if (is.null(count)) describe(streams)$count else as_whole(count, "count", 1, 2^26)
  if (settings$spawned && settings$process != Sys.getpid()) {
    refuse(paste(
      "a saved or forked copy of spawned `streams` cannot spawn, as it would hand out the same",
      "streams as its siblings; use tws_split(), or spawn all that you need beforehand"
    ))
  }
  creator <- settings$creator
  if (!settings$spawned) adopt_creator(streams, as.list(creator))
  children <- lapply(creator$position + count * (seq_len(n) - 1), function(position) {
    source <- list(
      generator = creator$generator, seed = creator$seed, position = position, count = count
    )
    new_streams(source, settings$backend, settings$threads, creator)
  })
  creator$position <- creator$position + n * count
  children
}

tws_copy <- function(streams, backend = NULL) {
  open_streams(streams)
  twin <- unserialize(serialize(streams, NULL))
  if (!is.null(backend)) assign("backend", backend, attr(twin, "settings"))
  open_streams(twin)
}

move <- function(streams, how, ...) {
  .Call(C_streams_move, list(streams = open_streams(streams), how = how, ...))
  invisible(streams)
}

tws_advance <- function(streams, steps) {
  move(streams, "jump", amount = as_whole(steps, "steps", -2^53))
}

tws_jump <- function(streams, multiple, power) {
  multiple <- as_whole(multiple, "multiple", -2^53)
  move(streams, "jump", amount = multiple, power = as_whole(power, "power", 0, 1000))
}

tws_seek_substream <- function(streams, index) {
  move(streams, "seek_substream", amount = as_whole(index, "index"))
}

tws_next_substream <- function(streams) move(streams, "next_substream")

tws_rewind_substream <- function(streams) move(streams, "rewind_substream")

tws_rewind <- function(streams) tws_seek_substream(streams, 0)

tws_save <- function(streams, file) {
  creator <- as.list(attr(open_streams(streams), "settings")$creator)
  .Call(
    C_streams_save, c(creator, list(streams = streams, path = path.expand(as_string(file, "file"))))
  )
  invisible(streams)
}

tws_load <- function(file, backend = NULL, threads = NULL) {
  if (!utils::file_test("-f", as_string(file, "file"))) refuse("`file` %s does not exist", file)
  new_streams(list(path = path.expand(file)), backend, threads)
}

tws_import <- function(x, generator = "mrg31k3p", backend = NULL, threads = NULL) {
  words <- as_wholes(x, "x", -2^31, 2^32 - 1)
  number <- generator_number(generator)
  if (!is.matrix(words) || ncol(words) != 12 || nrow(words) == 0) {
    refuse("`x` must be a matrix with a row for each stream, and 12 columns")
  }
  named <- vapply(
    seq_along(kept$generators) - 1, function(g) identical(colnames(words), state_names(g)), NA
  )
  if (any(named) && which(named) != number + 1) {
    refuse("`x` holds streams of %s; pass that as `generator`", names(kept$generators)[named])
  }
  adopt_creator(new_streams(list(generator = number, matrix = t(words)), backend, threads), NULL)
}

# MRG31k3p's are clrng's. The others name their generator, as in the command's files.
state_names <- function(generator) {
  words <- paste0(names(kept$generators)[generator + 1], ".", 1:6)
  if (generator == 0) words <- paste0("g", rep(1:2, each = 3), ".", 1:3)
  paste0(rep(c("current.", "initial."), each = 6), words)
}

as.matrix.tws_streams <- function(x, ...) {
  generator <- describe(open_streams(x))$generator
  words <- .Call(C_streams_export, list(streams = x))
  if (generator == 0) storage.mode(words) <- "integer"
  matrix(words, ncol = 12, byrow = TRUE, dimnames = list(NULL, state_names(generator)))
}

print.tws_streams <- function(x, ...) {
  own <- describe(open_streams(x))
  backend <- .Call(C_context_device, list(streams = x))$backend
  cat(
    sprintf(
      "<%.0f streams of %s on %s>\n", own$count, names(kept$generators)[own$generator + 1], backend
    )
  )
  invisible(x)
}
