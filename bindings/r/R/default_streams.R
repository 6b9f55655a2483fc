# The set that calls without `streams` share. Each process has its own. src/streams.c reads it too,
# and leaves to streams_or_default every case in which the set must be made or reviewed.

default_key <- function() sprintf("streams %d", Sys.getpid())

r_seed <- function() globalenv()$.Random.seed

tws_set_seed <- function(seed, count = 65536, generator = "mrg31k3p") {
  # In the main process NULL asks for the default seed again, so the repeat is no surprise.
  expected <- if (is_worker()) character() else "tws_repeated_seed"
  streams <- suppressWarnings(tws_streams(seed, count, generator), expected)
  kept[[default_key()]] <- list(streams = streams)
  invisible(kept[[default_key()]]$streams)
}

streams_or_default <- function(streams) {
  if (!is.null(streams)) {
    return(open_streams(streams))
  }
  default <- kept[[default_key()]]
  if (is.null(default) && !is_worker()) {
    default <- list(streams = tws_streams(), unseeded = TRUE)
  } else if (is.null(default) || (!is.null(default$after) && !identical(default$after, r_seed()))) {
    # R's tools seed R's generator for each worker or task, so a worker's set follows that
    # generator. `after` is its state once the seed has been drawn.
    default <- list(streams = tws_streams("random"), after = r_seed())
  }
  ignores_r <- isTRUE(default$unseeded) && !is.null(r_seed())
  if (ignores_r) default$unseeded <- NULL
  kept[[default_key()]] <- default
  if (ignores_r) {
    warning(
      "set.seed() does not seed twinstream; call tws_set_seed(), or pass `streams`",
      call. = FALSE
    )
  }
  default$streams
}
