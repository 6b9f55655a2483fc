# Gaussian fields with a Matern covariance whose parameters are known.

field_methods <- c("auto", "cholesky", "fft")
field_tasks <- c(covariance = 0, sample = 1, krige = 2, loglik = 3, fit = 4, predict = 5)

# Has the library refuse a job or warn about it, and gives the warnings.
review <- function(task, job) .Call(C_field_review, c(job, task = field_tasks[[task]]))

tws_matern <- function(shape, range, variance = 1, nugget = 0, aniso_ratio = 1, aniso_angle = 0,
                       vertical_ratio = 1) {
  model <- list(
    shape = shape, range = range, variance = variance, nugget = nugget, aniso_ratio = aniso_ratio,
    aniso_angle = aniso_angle
  )
  model <- Map(as_number, model, names(model), -Inf, Inf)
  review("covariance", list(sets = unlist(model)))
  model$vertical_ratio <- as_number(vertical_ratio, "vertical_ratio", 1e-100, 1e100)
  structure(model, class = "tws_matern")
}

print.tws_matern <- function(x, ...) {
  cat("Matern covariance\n")
  print(unlist(x), ...)
  invisible(x)
}

as_model <- function(model) {
  if (!inherits(model, "tws_matern")) {
    refuse("`model` must come from tws_matern(), and is %s", class(model)[1])
  }
  do.call(tws_matern, unclass(model))
}

# The model, any data, and the points, as the routines take them; `...` adds entries.
field_job <- function(task, model, points, given = NULL, values = NULL, mean = NULL,
                      neighbours = NULL, lonlat = FALSE, listed = TRUE, ...) {
  model <- as_model(model)
  job <- list(task = field_tasks[[task]], sets = unlist(model[1:6]), ...)
  job$vertical_ratio <- model$vertical_ratio
  if (!is.null(neighbours)) job$neighbours <- as_whole(neighbours, "neighbours")
  if (!is.null(mean)) job$mean <- as_number(mean, "mean")
  if (is.null(given) != is.null(values)) refuse("`given` and `values` go together")
  if (!is.null(given)) {
    if (is.null(mean)) {
      refuse(paste(
        "with data, state the field's `mean`, which it returns to away from them;",
        "or let tws_fit() estimate it"
      ))
    }
    job$given <- as_sites(given, if (task == "loglik") "points" else "given", NULL, lonlat)
    job$values <- as_numbers(values, "values")
    # The cells of a grid run along its rows.
    if (!is.null(job$given$dim) && is.array(values)) job$values <- aperm(job$values)
    if (length(job$values) != nrow(job$given$coordinates)) {
      refuse("`values` must have one value for each point")
    }
  }
  if (task != "loglik") job$points <- as_sites(points, "points", job[["given"]], lonlat, listed)
  job
}

needed <- function(x, name) if (is.null(x)) refuse("`%s` is NULL", name) else x

tws_covariance <- function(model, points, others = NULL, lonlat = FALSE, type = "double",
                           backend = NULL) {
  job <- field_job("covariance", model, points, lonlat = lonlat, type = real_type(type))
  if (!is.null(others)) job$given <- as_sites(others, "others", job$points, lonlat)
  found <- .Call(C_field_run, c(job, context = open_backend(backend)))
  matrix(found$values, nrow(job$points$coordinates), byrow = TRUE)
}

as_tolerance <- function(x) if (!is.null(x)) as_fraction(x, "tolerance")

draw_count <- function(draws) {
  if (is.null(draws)) 1 else as_whole(draws, "draws", 0, .Machine$integer.max)
}

tws_field <- function(model, points, draws = NULL, streams = NULL, method = "cholesky", mean = NULL,
                      given = NULL, values = NULL, neighbours = NULL, tolerance = NULL, jitter = 0,
                      lonlat = FALSE, type = "double") {
  job <- field_job(
    "sample", model, points, given, values, mean, neighbours, lonlat, !identical(method, "fft"),
    method = choice_number(method, "method", field_methods), draws = draw_count(draws),
    tolerance = as_tolerance(tolerance), jitter = as_number(jitter, "jitter"),
    type = real_type(type), streams = streams_or_default(streams)
  )
  as_maps(.Call(C_field_run, job)$values, sizes_of(job$points), draws)
}

tws_embed <- function(model, grid, streams = NULL, mean = NULL, given = NULL, values = NULL,
                      neighbours = NULL, tolerance = NULL, type = "double") {
  new_embedding(grid = grid, field_job(
    "sample", model, grid, given, values, mean, neighbours, listed = FALSE, draws = 1,
    method = match("fft", field_methods) - 1, tolerance = as_tolerance(tolerance),
    type = real_type(type), streams = streams_or_default(streams)
  ))
}

# A job of version 1 has no `vertical_ratio`, since its coordinates were multiplied by that.
new_embedding <- function(job, grid) {
  review("sample", job)
  job$grid <- job$points$grid
  embedding <- list2env(list(version = 2, job = job, grid = grid), parent = emptyenv())
  structure(open_embedding(embedding), class = "tws_embedding")
}

# After readRDS it is made again, to the same bits.
open_embedding <- function(embedding) {
  require_version(embedding$version, "the embedding", 2)
  open_streams(embedding$job$streams)
  if (is.null(embedding$pointer) || !is_open(embedding$pointer)) {
    list2env(.Call(C_embedding_create, embedding$job), embedding)
    embedding$torus <- shown_torus(embedding$torus, embedding$grid)
  }
  embedding
}

# Data beside a line or a plane add an axis to its torus.
shown_torus <- function(torus, grid) torus[cumsum(torus > 1) > 0 | 3:1 <= length(grid$dim)]

draw_embedded <- function(embedding, draws) {
  job <- list(
    embedding = open_embedding(embedding)$pointer, draws = draw_count(draws),
    cells = prod(embedding$grid$dim)
  )
  as_maps(
    .Call(C_embedding_sample, c(job, embedding$job[c("streams", "type")]))$values,
    embedding$grid$dim, draws
  )
}

simulate.tws_embedding <- function(object, nsim = 1, seed = NULL, ...) {
  no_more_arguments(...)
  if (!is.null(seed)) {
    refuse("an embedding draws from the `streams` of tws_embed(), and takes no `seed`")
  }
  draw_embedded(object, as_whole(nsim, "nsim"))
}

print.tws_embedding <- function(x, ...) {
  cat(
    sprintf(
      "<embedding on a torus of %s, with covariance_error %.2g>\n",
      paste(x$torus, collapse = " x "), x$covariance_error
    )
  )
  invisible(x)
}

tws_krige <- function(model, points, given, values, mean, neighbours = NULL, lonlat = FALSE,
                      backend = NULL) {
  if (missing(mean)) mean <- NULL
  job <- field_job("krige", model, points, needed(given, "given"), values, mean, neighbours, lonlat)
  maps <- .Call(C_field_run, c(job, context = open_backend(backend)))
  lapply(list(mean = maps$values, variance = maps$variance), as_maps, sizes_of(job$points))
}

tws_loglik <- function(model, points, values, mean = 0, neighbours = NULL, lonlat = FALSE,
                       backend = NULL) {
  job <- field_job(
    "loglik", model, NULL, needed(points, "points"), needed(values, "values"), mean, neighbours,
    lonlat
  )
  .Call(C_field_run, c(job, context = open_backend(backend)))$values
}
