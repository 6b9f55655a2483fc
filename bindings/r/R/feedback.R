# Errors, warnings and progress from the library. The routines call these functions.

as_condition <- function(fields, type) {
  if (fields$kind == "grid_apart") fields$message <- paste(fields$message, "with tws_grid_cover()")
  simple <- c(error = "simpleError", warning = "simpleWarning")[[type]]
  structure(fields, class = c(paste0("tws_", c(fields$kind, type)), simple, type, "condition"))
}

# `warnings` come newest first, and `error` may be NULL.
raise_messages <- function(warnings, error) {
  if (!is.null(error)) stop(as_condition(error, "error"))
  vapply(rev(warnings), function(fields) {
    # R would otherwise show this warning only after the slow work.
    old <- if (fields$kind == "slow_dense" && getOption("warn") == 0) options(warn = 1)
    tryCatch(warning(as_condition(fields, "warning")), finally = options(old))
    fields$message
  }, "")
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
