# Checking a device against the CPU, and the CPU against known answers.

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
