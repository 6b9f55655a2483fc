# Listing and opening backends.

# A device is slow to open and keeps its compiled kernels, so each is opened once in a process.
open_backend <- function(backend = NULL, threads = NULL) {
  if (is.null(backend)) backend <- getOption("twinstream.backend", "auto")
  if (is.null(threads)) threads <- getOption("twinstream.threads")
  in_check <- !tolower(Sys.getenv("_R_CHECK_LIMIT_CORES_")) %in% c("", "false")
  threads <- if (is.null(threads)) 2 * in_check else as_whole(threads, "threads", 1, 1024)
  key <- paste(
    as_string(backend, "backend"), threads, Sys.getenv("TWINSTREAM_BACKEND"), Sys.getpid()
  )
  if (is.null(kept[[key]])) {
    cache <- tools::R_user_dir("twinstream", "cache")
    kept[[key]] <- .Call(C_context_open, list(backend = backend, threads = threads, cache = cache))
  }
  kept[[key]]
}

as_rows <- function(lists) do.call(rbind, lapply(unname(lists), as.data.frame))

tws_devices <- function() as_rows(.Call(C_devices, NULL))
