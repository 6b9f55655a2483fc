# The interface of clrng 0.0.5, whose streams are matrices of states.

setBaseCreator <- function(initial = rep(12345, 6)) {
  if (!length(initial) %in% 1:6) refuse("`initial` must have from one to six values")
  seed <- rep_len(as_wholes(initial, "initial", 0, 2^31 - 2), 6)
  # The library checks the rest.
  tws_streams(seed, 1, backend = "cpu")
  if (length(initial) == 1 && !identical(seed, kept$generators$mrg31k3p)) {
    warning(
      "the generator is linear, so the streams of one number are correlated with those of its ",
      "multiples; pass six unrelated numbers, such as tws_seed(tws_streams(", initial, "))",
      call. = FALSE
    )
  }
  kept$creator <- list(seed = seed, position = 0)
  kept$creator_process <- Sys.getpid()
  invisible(seed)
}

createStreamsCpu <- function(n = prod(getOption("clrng.Nglobal"))) {
  n <- as_whole(n, "n", 1, 2^26)
  if (is_worker() && !identical(kept$creator_process, Sys.getpid())) {
    at_once(warning(
      "every worker gets these same streams; make them before the work is divided", call. = FALSE
    ))
  }
  states <- as.matrix(new_streams(c(kept$creator, count = n), "cpu", NULL))
  kept$creator$position <- kept$creator$position + n
  states
}

createStreamsGpu <- function(n = prod(getOption("clrng.Nglobal"))) vclMatrix(createStreamsCpu(n))

work_grid <- function(Nglobal) {
  grid <- as.vector(as_wholes(Nglobal, "Nglobal", 1, 2^26))
  if (length(grid) != 2) refuse("`Nglobal` must be two numbers")
  grid
}

# Runs `work` on the first `count` streams, and then gives the matrix their new states.
on_clrng_streams <- function(streams, count, work) {
  if (is.null(streams)) streams <- createStreamsGpu(count)
  if (inherits(streams, "tws_streams")) {
    return(work(streams))
  }
  require_vcl(streams, "streams")
  if (ncol(streams) != 12 || streams$type == "float") {
    refuse("`streams` must have 12 columns of integers")
  }
  if (nrow(streams) < count) {
    refuse("`streams` has %d rows, and `Nglobal` needs %.0f", nrow(streams), count)
  }
  used <- seq_len(12 * count)
  own <- new_streams(list(matrix = streams$values[used]), NULL, NULL)
  result <- work(own)
  streams$values[used] <- .Call(C_streams_export, list(streams = own))
  result
}

draw_on_grid <- function(family, n, parameters, streams, Nglobal, type, as_row = FALSE) {
  sizes <- as.vector(as_wholes(n, "n", 0, .Machine$integer.max))
  if (!length(sizes) %in% 1:2) refuse("`n` must be a length, or c(rows, columns)")
  if (length(sizes) == 1) sizes <- if (as_row) c(1, sizes) else c(sizes, 1)
  grid <- work_grid(Nglobal)
  values <- on_clrng_streams(streams, prod(grid), function(own) {
    draw(family, sizes[1], parameters, own, type, width = sizes[2], grid = grid)
  })
  set_vcl(NULL, values, sizes, type)
}

runifGpu <- function(n, streams = NULL, Nglobal = getOption("clrng.Nglobal"),
                     type = getOption("clrng.type"), verbose = FALSE) {
  if (vcl_types[choice_number(type, "type", vcl_types) + 1] == "integer") {
    return(draw_on_grid("bits", n, list(), streams, Nglobal, type))
  }
  draw_on_grid("uniform", n, list(min = 0, max = 1), streams, Nglobal, type)
}

rnormGpu <- function(n, streams = NULL, Nglobal = getOption("clrng.Nglobal"),
                     type = getOption("clrng.type"), verbose = FALSE) {
  draw_on_grid("normal", n, list(mean = 0, sd = 1), streams, Nglobal, type, as_row = TRUE)
}

rexpGpu <- function(n, rate = 1, streams = NULL, Nglobal = getOption("clrng.Nglobal"),
                    type = getOption("clrng.type"), verbose = FALSE) {
  draw_on_grid("exponential", n, list(rate = as_number(rate, "rate")), streams, Nglobal, type)
}

logfactSum <- function(x, Nglobal = NULL) sum(lfactorial(as_wholes(x, "x")))

qqnormGpu <- function(y, ylim = NULL, mu = 0, sigma = 1, lower.tail = 1, main = "Normal Q-Q Plot",
                      xlab = "Theoretical Quantiles", ylab = "Sample Quantiles", plot.it = TRUE,
                      datax = FALSE, ...) {
  y <- as.vector(y)
  known <- !is.na(y)
  if (!length(as_numbers(y[known], "y"))) refuse("`y` has no values")
  job <- list(
    p = stats::ppoints(sum(known)), upper_tail = !as_flag(lower.tail, "lower.tail"),
    context = open_backend()
  )
  x <- rep(NA_real_, length(y))
  z <- .Call(C_normal_quantile, job)
  x[known][order(y[known])] <- as_number(mu, "mu") + as_number(sigma, "sigma", 0, 1e300) * z
  shown <- if (as_flag(datax, "datax")) list(x = y, y = x) else list(x = x, y = y)
  if (as_flag(plot.it, "plot.it")) {
    labels <- list(xlab, ylab, ylim)
    names(labels) <- if (datax) c("ylab", "xlab", "xlim") else c("xlab", "ylab", "ylim")
    extra <- list(...)
    extra[names(extra) %in% tuning_names] <- NULL
    do.call(graphics::plot, c(shown, main = main, labels, extra))
  }
  invisible(shown)
}
