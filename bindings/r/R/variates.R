# The distributions, under R's names and arguments.

# The kinds of parameter, by the library's numbers.
kinds <- c(real = 0, integer = 1, vector = 2, matrix = 3)

# As in R, a count loses its fraction.
as_count <- function(x, name) {
  floor(if (is_plain_number(x, 0, 2^53)) as.double(x) else as_number(x, name, 0, 2^53))
}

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
  .Call(C_sample_values, list(
    family = row$number, type = if (row$type == 0) real_type(type) else row$type,
    method = choice_number(method, "method", c("standard", "fine", "inversion")),
    sizes = as.double(c(n, width)),
    parameters = lapply(prepared, `[[`, "values"), varying = vapply(prepared, `[[`, 0, "order"),
    grid = grid, names = names(parameters), streams = streams_or_default(streams)
  ))
}

# The routine draw_items takes a family, n, the parameters, streams, a type, a method and an item's
# width. It gives plain arguments straight to the library, which checks them, and any others to this
# function. Each call of an R function would add a third to the time of a small draw.
draw_checked <- function(arguments) {
  arguments[[2]] <- item_count(arguments[[2]])
  do.call(draw, arguments, quote = TRUE)
}

tws_runif <- function(n, min = 0, max = 1, streams = NULL, type = "double", method = "standard") {
  .Call(C_draw_items, "uniform", n, list(min = min, max = max), streams, type, method, 1)
}

tws_rnorm <- function(n, mean = 0, sd = 1, streams = NULL, type = "double", method = "standard") {
  .Call(C_draw_items, "normal", n, list(mean = mean, sd = sd), streams, type, method, 1)
}

tws_rexp <- function(n, rate = 1, streams = NULL, type = "double", method = "standard") {
  .Call(C_draw_items, "exponential", n, list(rate = rate), streams, type, method, 1)
}

tws_rlnorm <- function(n, meanlog = 0, sdlog = 1, streams = NULL, type = "double",
                       method = "standard") {
  .Call(
    C_draw_items, "lognormal", n, list(meanlog = meanlog, sdlog = sdlog), streams, type, method, 1
  )
}

tws_rgamma <- function(n, shape, rate = 1, scale = 1 / rate, streams = NULL, type = "double",
                       method = "standard") {
  if (!missing(scale)) {
    if (!missing(rate)) refuse("give `rate` or `scale`, and not both")
    rate <- 1 / as_numbers(scale, "scale", 1e-300, 1e300)
  }
  .Call(C_draw_items, "gamma", n, list(shape = shape, rate = rate), streams, type, method, 1)
}

tws_rbeta <- function(n, shape1, shape2, streams = NULL, type = "double", method = "standard") {
  .Call(C_draw_items, "beta", n, list(shape1 = shape1, shape2 = shape2), streams, type, method, 1)
}

tws_rchisq <- function(n, df, streams = NULL, type = "double", method = "standard") {
  .Call(C_draw_items, "chisq", n, list(df = df), streams, type, method, 1)
}

tws_rt <- function(n, df, streams = NULL, type = "double", method = "standard") {
  .Call(C_draw_items, "t", n, list(df = df), streams, type, method, 1)
}

tws_rcauchy <- function(n, location = 0, scale = 1, streams = NULL, type = "double",
                        method = "standard") {
  .Call(
    C_draw_items, "cauchy", n, list(location = location, scale = scale), streams, type, method, 1
  )
}

tws_rinvgauss <- function(n, mean, shape, streams = NULL, type = "double", method = "standard") {
  .Call(C_draw_items, "invgauss", n, list(mean = mean, shape = shape), streams, type, method, 1)
}

tws_rpois <- function(n, lambda, streams = NULL) {
  .Call(C_draw_items, "poisson", n, list(lambda = lambda), streams, "double", "standard", 1)
}

tws_rbinom <- function(n, size, prob, streams = NULL) {
  .Call(
    C_draw_items, "binomial", n, list(size = size, prob = prob), streams, "double", "standard", 1
  )
}

tws_rinteger <- function(n, min, max, streams = NULL) {
  .Call(C_draw_items, "integer", n, list(min = min, max = max), streams, "double", "standard", 1)
}

tws_rcategorical <- function(n, prob, streams = NULL) {
  parameters <- list(prob = as_vector_if_flat(prob))
  .Call(C_draw_items, "categorical", n, parameters, streams, "double", "standard", 1)
}

tws_rbits <- function(n, streams = NULL) {
  .Call(C_draw_items, "bits", n, list(), streams, "double", "standard", 1)
}

tws_sample <- function(x, size, replace = FALSE, prob = NULL, streams = NULL) {
  is_count <- length(x) == 1 && is.numeric(x) && (is.na(x) || x >= 1)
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
    .Call(
      C_draw_items, "integer", size, list(min = 1, max = count), streams, "double", "standard", 1
    )
  } else if (replace) {
    .Call(C_draw_items, "categorical", size, list(prob = prob), streams, "double", "standard", 1)
  } else if (is.null(prob)) {
    .Call(
      C_draw_items, "subset", 1, list(x = count, size = size), streams, "double", "standard", size
    )
  } else {
    places <- .Call(C_sample_weighted, list(weights = prob, size = size, streams = streams))
    if (is.null(places)) {
      sample_places(count, size, replace, prob, streams_or_default(streams))
    } else {
      places
    }
  }
}

draw_rows <- function(family, n, parameters, streams, type, width, labels) {
  values <- .Call(C_draw_items, family, n, parameters, streams, type, "standard", width)
  matrix(values, ncol = width, byrow = TRUE, dimnames = if (!is.null(labels)) list(NULL, labels))
}

# A vector serves all items, and a matrix has a row for each.
vector_width <- function(x) if (is.null(dim(x))) length(x) else ncol(x)

vector_labels <- function(x) if (is.null(dim(x))) names(x) else colnames(x)

# A table of one factor is a vector, and so is the single column that %*% gives.
as_vector_if_flat <- function(x) {
  if (is.null(dim(x))) {
    return(x)
  }
  if (is.data.frame(x)) x <- as.matrix(x)
  is_flat <- length(dim(x)) == 1 || (is.matrix(x) && ncol(x) == 1)
  if (is_flat) stats::setNames(as.vector(x), dimnames(x)[[1]]) else x
}

matrix_order <- function(x, name) {
  if (length(x) == 1) {
    return(1)
  }
  sizes <- dim(x)
  if (!any(length(sizes) == 2:3) || sizes[1] != sizes[2]) {
    refuse("`%s` must be a square matrix", name)
  }
  sizes[1]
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
  values <- .Call(
    C_draw_items, family, n, list(df = df, Sigma = sigma), streams, type, "standard", order^2
  )
  dim(values) <- c(order, order, length(values) / order^2)
  values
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
  values <- .Call(C_draw_items, "table", n, totals, streams, "double", "standard", cells)
  sizes <- lengths(totals)
  .Call(C_split_tables, list(values = values, rows = sizes[[1]], columns = sizes[[2]]))
}
