# The distributions, under R's names and arguments.

# The kinds of parameter, by the library's numbers, and its types of result.
kinds <- c(real = 0, integer = 1, vector = 2, matrix = 3)
types <- c(double = 0, float = 1, counts = 2, words = 3)

# As in R, a count loses its fraction.
as_count <- function(x, name) floor(as_number(x, name, 0, 2^53))

# As in R, a longer `n` stands for its length.
item_count <- function(n) if (length(n) > 1 && is.atomic(n)) length(n) else as_count(n, "n")

# Checks a parameter against the library's limits, and recycles it if items differ. `order` is 0
# if they do not, and else the length of an item's vector or of its matrix's side.
prepare_parameter <- function(x, name, limits, n) {
  kind <- names(kinds)[limits[1] + 1]
  check <- if (kind == "integer") as_wholes else as_numbers
  reach <- if (kind == "integer") 2^53 else Inf
  x <- check(x, name, max(limits[2], -reach), min(limits[3], reach))
  if (!length(x)) refuse("`%s` is empty", name)
  order <- switch(kind,
    vector = if (is.matrix(x)) ncol(x) else 0,
    matrix = if (length(dim(x)) == 3) nrow(x) else 0,
    as.numeric(length(x) > 1)
  )
  if (order > 0) x <- rep_len(if (kind == "vector") t(x) else x, n * order^(1 + (kind == "matrix")))
  list(values = x, order = order)
}

# `parameters` has R's names, in the library's order. An item has `width` values. With clrng's
# `grid` of streams, the result has n rows of that width.
draw <- function(family, n, parameters, streams, type = "double", method = "standard", width = 1,
                 grid = NULL) {
  row <- kept$families[[family]]
  prepared <- Map(prepare_parameter, parameters, names(parameters), row$parameters, n)
  values <- .Call(C_sample_values, list(
    family = row$number, type = if (row$type == 0) real_type(type) else row$type,
    method = choice_number(method, "method", c("standard", "fine")), sizes = as.double(c(n, width)),
    parameters = lapply(prepared, `[[`, "values"), varying = vapply(prepared, `[[`, 0, "order"),
    grid = grid, names = names(parameters), streams = streams_or_default(streams)
  ))
  if (row$type == types[["counts"]]) integers_if_possible(values) else values
}

draw_n <- function(family, n, ...) draw(family, item_count(n), ...)

tws_runif <- function(n, min = 0, max = 1, streams = NULL, type = "double", method = "standard") {
  draw_n("uniform", n, list(min = min, max = max), streams, type, method)
}

tws_rnorm <- function(n, mean = 0, sd = 1, streams = NULL, type = "double", method = "standard") {
  draw_n("normal", n, list(mean = mean, sd = sd), streams, type, method)
}

tws_rexp <- function(n, rate = 1, streams = NULL, type = "double", method = "standard") {
  draw_n("exponential", n, list(rate = rate), streams, type, method)
}

tws_rlnorm <- function(n, meanlog = 0, sdlog = 1, streams = NULL, type = "double") {
  draw_n("lognormal", n, list(meanlog = meanlog, sdlog = sdlog), streams, type)
}

tws_rgamma <- function(n, shape, rate = 1, scale = 1 / rate, streams = NULL, type = "double") {
  if (!missing(scale)) {
    if (!missing(rate)) refuse("give `rate` or `scale`, and not both")
    rate <- 1 / as_numbers(scale, "scale", 1e-300, 1e300)
  }
  draw_n("gamma", n, list(shape = shape, rate = rate), streams, type)
}

tws_rbeta <- function(n, shape1, shape2, streams = NULL, type = "double") {
  draw_n("beta", n, list(shape1 = shape1, shape2 = shape2), streams, type)
}

tws_rchisq <- function(n, df, streams = NULL, type = "double") {
  draw_n("chisq", n, list(df = df), streams, type)
}

tws_rt <- function(n, df, streams = NULL, type = "double") {
  draw_n("t", n, list(df = df), streams, type)
}

tws_rcauchy <- function(n, location = 0, scale = 1, streams = NULL, type = "double") {
  draw_n("cauchy", n, list(location = location, scale = scale), streams, type)
}

tws_rinvgauss <- function(n, mean, shape, streams = NULL, type = "double") {
  draw_n("invgauss", n, list(mean = mean, shape = shape), streams, type)
}

tws_rpois <- function(n, lambda, streams = NULL) {
  draw_n("poisson", n, list(lambda = lambda), streams)
}

tws_rbinom <- function(n, size, prob, streams = NULL) {
  draw_n("binomial", n, list(size = size, prob = prob), streams)
}

tws_rinteger <- function(n, min, max, streams = NULL) {
  draw_n("integer", n, list(min = min, max = max), streams)
}

tws_rcategorical <- function(n, prob, streams = NULL) {
  draw_n("categorical", n, list(prob = as_vector_if_flat(prob)), streams)
}

tws_rbits <- function(n, streams = NULL) draw_n("bits", n, list(), streams)

tws_sample <- function(x, size, replace = FALSE, prob = NULL, streams = NULL) {
  is_count <- length(x) == 1 && is.numeric(x) && !isTRUE(x < 1)
  count <- if (is_count) as_whole(x, "x") else length(x)
  size <- if (missing(size)) count else as_count(size, "size")
  if (!is.null(prob)) prob <- as.vector(as_numbers(prob, "prob", 0, 1e300))
  if (!is.null(prob) && length(prob) != count) refuse("`prob` must have one value for each of `x`")
  places <- sample_places(count, size, as_flag(replace, "replace"), prob, streams)
  if (is_count) places else x[places]
}

sample_places <- function(count, size, replace, prob, streams) {
  if (size > count && (count == 0 || !replace)) {
    refuse("`size` is %.0f, and there are %.0f to choose from without `replace`", size, count)
  }
  if (size == 0) {
    integer()
  } else if (replace && is.null(prob)) {
    tws_rinteger(size, 1, count, streams)
  } else if (replace) {
    tws_rcategorical(size, prob, streams)
  } else if (is.null(prob)) {
    draw("subset", 1, list(x = count, size = size), streams, width = size)
  } else {
    job <- list(weights = prob, size = size, streams = streams_or_default(streams))
    integers_if_possible(.Call(C_sample_weighted, job))
  }
}

draw_rows <- function(family, n, parameters, streams, type, width, labels) {
  values <- draw_n(family, n, parameters, streams, type, width = width)
  matrix(values, ncol = width, byrow = TRUE, dimnames = if (!is.null(labels)) list(NULL, labels))
}

# A vector serves all items, and a matrix has a row for each.
vector_width <- function(x) if (is.null(dim(x))) length(x) else ncol(x)

vector_labels <- function(x) if (is.null(dim(x))) names(x) else colnames(x)

# A table of one factor is a vector, and so is the single column that %*% gives.
as_vector_if_flat <- function(x) {
  if (is.data.frame(x)) x <- as.matrix(x)
  is_flat <- length(dim(x)) == 1 || (is.matrix(x) && ncol(x) == 1)
  if (is_flat) stats::setNames(as.vector(x), dimnames(x)[[1]]) else x
}

matrix_order <- function(x, name) {
  if (length(x) == 1) {
    return(1)
  }
  if (!length(dim(x)) %in% 2:3 || nrow(x) != ncol(x)) refuse("`%s` must be a square matrix", name)
  nrow(x)
}

tws_rdirichlet <- function(n, alpha, streams = NULL, type = "double") {
  alpha <- as_vector_if_flat(alpha)
  draw_rows(
    "dirichlet", n, list(alpha = alpha), streams, type, vector_width(alpha), vector_labels(alpha)
  )
}

tws_rmvnorm <- function(n, mean = rep(0, nrow(sigma)), sigma = diag(length(mean)), streams = NULL,
                        type = "double") {
  if (missing(mean) && missing(sigma)) refuse("give `mean`, `sigma` or both")
  width <- matrix_order(sigma, "sigma")
  # With one dimension, a column has a mean for each item.
  if (width > 1 || !is.matrix(mean)) mean <- as_vector_if_flat(mean)
  if (vector_width(mean) != width) refuse("`mean` must have %d values, as `sigma` has rows", width)
  draw_rows(
    "mvnormal", n, list(sigma = sigma, mean = mean), streams, type, width, vector_labels(mean)
  )
}

draw_matrices <- function(family, n, df, sigma, streams, type) {
  order <- matrix_order(sigma, "Sigma")
  values <- draw_n(family, n, list(df = df, Sigma = sigma), streams, type, width = order^2)
  array(values, c(order, order, item_count(n)))
}

# nolint start: object_name_linter. These are the names of stats::rWishart.
tws_rWishart <- function(n, df, Sigma, streams = NULL, type = "double") {
  draw_matrices("wishart", n, df, Sigma, streams, type)
}

tws_rinvWishart <- function(n, df, Sigma, streams = NULL, type = "double") {
  draw_matrices("invwishart", n, df, Sigma, streams, type)
}
# nolint end

tws_r2dtable <- function(n, r, c, streams = NULL) {
  totals <- list(r = as.vector(as_wholes(r, "r")), c = as.vector(as_wholes(c, "c")))
  cells <- prod(lengths(totals))
  values <- draw_n("table", n, totals, streams, width = cells)
  lapply(
    seq_len(item_count(n)) - 1,
    function(i) matrix(values[i * cells + 1:cells], length(r), byrow = TRUE)
  )
}
