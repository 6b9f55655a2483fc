# Backends, progress, and the checks of arrays and devices.

# What the package keeps: open contexts, the library's tables, and the default streams.
kept <- new.env()

.onLoad <- function(libname, pkgname) {
  kept$process <- Sys.getpid()
  kept$generators <- .Call(C_generators, NULL)
  kept$families <- .Call(C_families, NULL)
  kept$fit_bits <- unlist(.Call(C_fit_parameters, NULL))
  kept$creator <- list(seed = kept$generators$mrg31k3p, position = 0)
  usual <- list(clrng.Nglobal = c(16, 8), clrng.type = "double")
  options(usual[!names(usual) %in% names(options())])
}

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

# The library calls this now and then, so an error here cancels its call.
report_progress <- function(fraction, seconds) {
  show <- getOption("twinstream.progress", interactive())
  if (is.function(show)) {
    show(fraction)
  } else if (isTRUE(show) && seconds > 1) {
    bar <- sprintf("[%-30s] %3.0f%%  %.0f s", strrep("#", 30 * fraction), 100 * fraction, seconds)
    message(
      "\r", if (fraction < 1) bar else paste0(strrep(" ", nchar(bar)), "\r"), appendLF = FALSE
    )
  }
}

as_rows <- function(lists) do.call(rbind, lapply(unname(lists), as.data.frame))

tws_devices <- function() as_rows(.Call(C_devices, NULL))

tws_crossval <- function(backend = NULL, quick = FALSE, case = "", threads = NULL) {
  indices <- .Call(C_crossval_names, NULL)
  indices <- indices[startsWith(names(indices), as_string(case, "case"))]
  if (!length(indices)) refuse("no case's name starts with \"%s\"", case)
  if (is.null(backend) || identical(backend, "auto")) {
    backend <- if (nrow(tws_devices()) > 1) "opencl" else "cpu"
  }
  device <- open_backend(backend, threads)
  job <- list(
    context = open_backend("cpu", threads), device = device, quick = as_flag(quick, "quick")
  )
  started <- proc.time()[["elapsed"]]
  rows <- as_rows(lapply(seq_along(indices), function(i) {
    row <- .Call(C_crossval_run_case, c(job, index = indices[[i]]))
    report_progress(i / length(indices), proc.time()[["elapsed"]] - started)
    c(case = names(indices)[i], row)
  }))
  failed <- sum(rows$status %in% c("mismatch", "error"))
  result <- list(
    ok = any(rows$compared) && failed == 0,
    device = .Call(C_context_device, list(context = device))$name,
    compared = sum(rows$compared), mismatches = failed, skipped = sum(rows$status == "skipped"),
    rows = rows[1:3]
  )
  structure(result, class = "tws_crossval")
}

print.tws_crossval <- function(x, ...) {
  cat(
    sprintf(
      "%s: %d cases compared, %d mismatches, %d skipped\n", x$device, x$compared, x$mismatches,
      x$skipped
    )
  )
  if (x$mismatches) print(x$rows[x$rows$status %in% c("mismatch", "error"), ], right = FALSE)
  invisible(x)
}

tws_compare <- function(a, b) {
  pair <- list(a = a, b = b)
  for (name in names(pair)) {
    if (is.data.frame(pair[[name]]) || inherits(pair[[name]], "vclMatrix")) {
      pair[[name]] <- as.matrix(pair[[name]])
    }
    if (!is.numeric(pair[[name]])) {
      refuse("`%s` must be numeric, not %s", name, class(pair[[name]])[1])
    }
  }
  kinds <- vapply(pair, function(x) paste(paste(dim(as.array(x)), collapse = " x "), typeof(x)), "")
  if (kinds[1] != kinds[2]) {
    return(list(equal = FALSE, reason = sprintf("a is %s, and b is %s", kinds[1], kinds[2])))
  }
  found <- .Call(C_compare, c(pair, context = open_backend("cpu")))
  if (found$mismatches == 0) {
    return(list(equal = TRUE, mismatches = 0))
  }
  reason <- sprintf(
    "%.0f of %.0f values differ, by up to %.0f ulps; the first is number %.0f: %.17g and %.17g",
    found$mismatches, length(pair$a), found$most_ulps, found$first, pair$a[found$first],
    pair$b[found$first]
  )
  c(list(equal = FALSE, reason = reason), found)
}
