# Fisher's exact test by simulation.

# A data frame is a table of counts, perhaps after a column of labels, or else two factors.
frame_as_table <- function(x) {
  labels <- !vapply(x, is.numeric, NA)
  if (length(x) == 2 && all(labels)) {
    return(table(x))
  }
  if (length(x) > 2 && identical(which(unname(labels)), 1L) && !anyDuplicated(x[[1]])) {
    return(x[-1])
  }
  if (any(labels)) {
    refuse(
      "`x` has labels in its column '%s'; make it a table with table() or xtabs()",
      names(x)[labels][1]
    )
  }
  x
}

as_counts <- function(x) {
  counts <- as_wholes(if (is.data.frame(x)) frame_as_table(x) else x, "x", 0, .Machine$integer.max)
  if (!is.matrix(counts) || !length(counts)) refuse("`x` must be a table with rows and columns")
  counts
}

# nolint start: object_name_linter. These are clrng's names.
fisher.sim <- function(x, N = 1e6, streams = NULL, Nglobal = getOption("clrng.Nglobal"),
                       type = getOption("clrng.type"), returnStatistics = FALSE, verbose = FALSE,
                       statistic = "fisher", conf.level = 0.95) {
  # nolint end
  name <- deparse1(substitute(x))
  counts <- as_counts(x)
  job <- list(
    table = t(counts), rows = rownames(counts), columns = colnames(counts),
    replicates = as_whole(N, "N", 1),
    statistic = choice_number(statistic, "statistic", c("fisher", "chisq")),
    confidence = as_fraction(conf.level, "conf.level"),
    keep = as_flag(returnStatistics, "returnStatistics")
  )
  test <- function(own) .Call(C_fisher_test, c(job, list(streams = streams_or_default(own))))
  if (inherits(streams, "vclMatrix")) {
    items <- prod(work_grid(Nglobal))
    job$replicates <- ceiling(job$replicates / items) * items
    found <- on_clrng_streams(streams, items, test)
  } else {
    found <- test(streams)
  }
  exact <- replace(found$exact, is.nan(found$exact), NA)
  method <- sprintf(
    "%s with a simulated p-value (%s replicates, %s)",
    if (job$statistic) "Pearson's chi-squared test" else "Fisher's exact test",
    format(job$replicates, big.mark = ",", scientific = FALSE),
    if (found$count) {
      sprintf("standard error %.2g", found$std_error)
    } else {
      "none as extreme, so it is an upper bound"
    }
  )
  result <- list(
    p.value = found$p_value, method = method, data.name = name, threshold = found$statistic,
    simNum = job$replicates, counts = found$count, std.error = found$std_error,
    p.conf.int = found$conf_int,
    exact.p.value = exact[1], exact.less = exact[2], exact.greater = exact[3]
  )
  if (job$keep) result$sim <- found$statistics
  structure(result, class = "htest")
}
