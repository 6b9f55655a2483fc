# Gaussian fields with a Matern covariance whose parameters are known.

field_methods <- c("auto", "cholesky", "fft")

tws_matern <- function(shape, range, variance = 1, nugget = 0, aniso_ratio = 1, aniso_angle = 0,
                       vertical_ratio = 1) {
  model <- list(
    shape = as_number(shape, "shape", 0.05, Inf), range = as_number(range, "range"),
    variance = as_number(variance, "variance"), nugget = as_number(nugget, "nugget"),
    aniso_ratio = as_number(aniso_ratio, "aniso_ratio"),
    aniso_angle = as_number(aniso_angle, "aniso_angle"),
    vertical_ratio = as_number(vertical_ratio, "vertical_ratio", 1e-100, 1e100)
  )
  .Call(C_matern_check, list(sets = unlist(model[1:6])))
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

# What the routines take: the model, any data, and the points. Errors call `given` by `given_name`.
field_job <- function(model, points, given = NULL, values = NULL, mean = NULL, neighbours = NULL,
                      lonlat = FALSE, given_name = "given") {
  model <- as_model(model)
  job <- list(sets = unlist(model[1:6]))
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
    job$given <- as_sites(given, given_name, NULL, lonlat, model$vertical_ratio)
    job$values <- as_numbers(values, "values")
    # The cells of a grid run along its rows.
    if (!is.null(job$given$dim) && is.array(values)) job$values <- aperm(job$values)
    if (length(job$values) != nrow(job$given$coordinates)) {
      refuse("`values` must have one value for each point")
    }
  }
  if (!is.null(points)) {
    job$points <- as_sites(points, "points", job[["given"]], lonlat, model$vertical_ratio)
    if (!is.null(given)) warn_if_apart(job$points, job$given, model)
  }
  job
}

needed <- function(x, name) if (is.null(x)) refuse("`%s` is NULL", name) else x

tws_covariance <- function(model, points, others = NULL, lonlat = FALSE, type = "double",
                           backend = NULL) {
  job <- field_job(model, needed(points, "points"), lonlat = lonlat)
  if (!is.null(others)) {
    job$others <- as_sites(others, "others", job$points, lonlat, model$vertical_ratio)
  }
  found <- .Call(
    C_matern_covariance, c(job, type = real_type(type), context = open_backend(backend))
  )
  matrix(found$values, nrow(job$points$coordinates), byrow = TRUE)
}

draw_count <- function(draws) {
  if (is.null(draws)) 1 else as_whole(draws, "draws", 0, .Machine$integer.max)
}

tws_field <- function(model, points, draws = NULL, streams = NULL, method = "cholesky", mean = NULL,
                      given = NULL, values = NULL, neighbours = NULL, tolerance = NULL, jitter = 0,
                      lonlat = FALSE, type = "double") {
  jitter <- as_number(jitter, "jitter")
  if (field_methods[choice_number(method, "method", field_methods) + 1] == "fft") {
    if (jitter != 0 || as_flag(lonlat, "lonlat")) {
      refuse("`method` \"fft\" takes neither `jitter` nor `lonlat`")
    }
    embedding <- tws_embed(model, points, streams, mean, given, values, neighbours, tolerance, type)
    return(draw_embedded(embedding, draws))
  }
  if (!is.null(tolerance)) refuse("`tolerance` goes with method = \"fft\"")
  job <- field_job(model, needed(points, "points"), given, values, mean, neighbours, lonlat)
  if (!isTRUE(job$neighbours > 0) && nrow(job$points$coordinates) > 20000) {
    warning(
      paste(
        "dense work on so many points takes minutes or more;",
        "neighbours = 30, or on a grid method = \"fft\", is far faster"
      ),
      call. = FALSE, immediate. = TRUE
    )
  }
  job <- c(job, jitter = jitter, draws = draw_count(draws), type = real_type(type))
  as_maps(
    .Call(C_field_sample, c(job, list(streams = streams_or_default(streams))))$values,
    sizes_of(job$points), draws
  )
}

tws_embed <- function(model, grid, streams = NULL, mean = NULL, given = NULL, values = NULL,
                      neighbours = NULL, tolerance = NULL, type = "double") {
  if (!inherits(grid, "tws_grid")) {
    refuse("the FFT needs a `grid` from tws_grid(); for scattered points pass neighbours = 30")
  }
  if (!is.null(neighbours) && is.null(given)) {
    refuse("with the FFT, `neighbours` serves only to krige the `given` data")
  }
  # Two corners tell where the grid lies.
  corners <- rbind(grid$origin, grid$origin + grid$cell * (rev(grid$dim) - 1))
  job <- field_job(model, corners, given, values, mean, neighbours)
  job <- c(
    job,
    list(
      grid = grid_fields(grid, model$vertical_ratio), type = real_type(type),
      streams = streams_or_default(streams)
    )
  )
  if (!is.null(tolerance)) job$tolerance <- as_fraction(tolerance, "tolerance")
  embedding <- list2env(list(version = 1, job = job, grid = grid), parent = emptyenv())
  structure(open_embedding(embedding), class = "tws_embedding")
}

# After readRDS it is made again, to the same bits.
open_embedding <- function(embedding) {
  require_version(embedding$version, "the embedding")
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
  job <- field_job(
    model, needed(points, "points"), needed(given, "given"), values, if (!missing(mean)) mean,
    neighbours, lonlat
  )
  lapply(
    .Call(C_field_krige, c(job, context = open_backend(backend))), as_maps, sizes_of(job$points)
  )
}

tws_loglik <- function(model, points, values, mean = 0, neighbours = NULL, lonlat = FALSE,
                       backend = NULL) {
  job <- field_job(
    model, NULL, needed(points, "points"), needed(values, "values"), mean, neighbours, lonlat,
    given_name = "points"
  )
  .Call(C_field_loglik, c(job, context = open_backend(backend)))
}
