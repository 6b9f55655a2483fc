# Fisher's exact test by simulation.

table_forms <- c(table = 0, frequency = 1, case = 2) # the library's tws_table_form

# Which form of a table the library finds in a data frame. Row names show that it is a table.
frame_reading <- function(x) {
  levels <- !vapply(x, is.numeric, NA)
  if (length(x) == 2 && all(levels)) {
    return(list(form = table_forms[["case"]], variables = 1:2))
  }
  if (is.character(attr(x, "row.names")) || !all(dim(x)) || any(lengths(x) != nrow(x))) {
    return(list(form = table_forms[["table"]], has_number_labels = FALSE))
  }
  values <- lapply(x, function(column) if (is.numeric(column)) column else factor(column))
  .Call(C_frame_read, list(
    kinds = as.double(levels), names = names(x),
    values = matrix(unlist(lapply(values, as.double), use.names = FALSE), nrow(x))
  ))
}

# A data frame in table form may have a first column of labels.
without_labels <- function(x, has_number_labels) {
  labels <- !vapply(x, is.numeric, NA)
  if (has_number_labels || (length(x) > 2 && labels[1] && !anyDuplicated(x[[1]]))) {
    return(structure(without_labels(x[-1], FALSE), row.names = make.unique(paste(x[[1]]))))
  }
  if (any(labels)) {
    refuse(
      "`x` has labels in its column '%s'; make it a table with table() or xtabs()",
      names(x)[labels][1]
    )
  }
  x
}

frame_as_table <- function(x, reading) {
  if (reading$form == table_forms[["table"]]) {
    return(without_labels(x, reading$has_number_labels))
  }
  if (reading$form == table_forms[["case"]]) {
    return(table(x[reading$variables]))
  }
  counts <- as_wholes(x[[reading$count]], "x", 0, .Machine$integer.max)
  tapply(counts, x[reading$variables], sum, default = 0)
}

# The counts, and the form in which they were given.
as_counts <- function(x) {
  reading <- if (is.data.frame(x)) frame_reading(x) else list(form = table_forms[["table"]])
  if (is.data.frame(x)) x <- frame_as_table(as.data.frame(x), reading)
  if (inherits(x, "ftable")) x <- as.matrix(x)
  if (length(dim(x)) != 2 || !all(dim(x))) {
    refuse("`x` must be a table with rows and columns; make one with table(a, b) or marginSums()")
  }
  counts <- as_wholes(x, "x", 0, .Machine$integer.max)
  list(
    table = t(counts), rows = rownames(counts), columns = colnames(counts), form = reading$form,
    form_is_judged = as.double(is.table(x) || !is.null(reading$count))
  )
}

# nolint start: object_name_linter. These are clrng's names.
fisher.sim <- function(x, N = 1e6, streams = NULL, Nglobal = getOption("clrng.Nglobal"),
                       type = getOption("clrng.type"), returnStatistics = FALSE, verbose = FALSE,
                       statistic = "fisher", conf.level = 0.95) {
  # nolint end
  name <- deparse1(substitute(x))
  job <- c(as_counts(x), list(
    replicates = as_whole(N, "N", 1),
    statistic = choice_number(statistic, "statistic", c("fisher", "chisq")),
    confidence = as_fraction(conf.level, "conf.level"),
    keep = as_flag(returnStatistics, "returnStatistics")
  ))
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
