# Gaussian Markov random fields.

markov_models <- c("besag", "car", "leroux", "sar", "rw1", "rw2", "ar1", "matern")

fill_gmrf <- function(job) .Call(C_gmrf_fill, job)

open_gmrf <- function(field) {
  if (!inherits(field, "tws_gmrf")) refuse("`field` must come from tws_gmrf()")
  reopen(field, fill_gmrf)
}

# The nodes come first, as a map if they lie on a grid. Then come any draws, and any sets.
by_node <- function(field, values, draws = NULL) {
  more <- c(draws, if (any(field$lists)) field$sets)
  sizes <- field$layout$sizes
  if (length(sizes) == 1) {
    return(shaped(values, sizes, more, field$labels))
  }
  axes <- c(rev(seq_along(sizes)), length(sizes) + seq_along(more))
  aperm(array(values, c(rev(sizes), more)), axes)
}

keep_values <- function(field, made, values) {
  list2env(made, field)
  if (any(c("mean", "linear") %in% names(values))) field$lists[c("mean", "linear")] <- FALSE
  field$lists[names(attr(values, "lists"))] <- attr(values, "lists")
  field$parameters <- attr(values, "parameters")
  field$mean <- by_node(field, made$mean)
  .Call(C_gmrf_review, made)
  field
}

# One size alone puts the nodes at 1, 2, 3 and so on.
markov_grid <- function(grid) {
  if (is.null(grid) || inherits(grid, "tws_grid")) {
    return(grid)
  }
  if (!length(grid) %in% 1:3) refuse("`grid` must be one to three sizes, or come from tws_grid()")
  sizes <- as_wholes(grid, "grid", 1)
  if (length(sizes) == 1) tws_grid(sizes, origin = 1) else tws_grid(sizes)
}

# The model's number, and its matrix or its graph.
model_job <- function(model, graph, grid) {
  if (!is.character(model) || !is.null(dim(model))) {
    if (!is.null(graph)) refuse("a `graph` goes with a model's name, such as \"besag\"")
    return(list(model = 0, precision = parts_of(model, "model")))
  }
  number <- choice_number(model, "model", markov_models) + 1
  if (is.null(graph) && is.null(grid)) {
    refuse("the model \"%s\" needs a `%s`", model, if (number <= 4) "graph" else "grid")
  }
  list(model = number, graph = if (!is.null(graph)) graph_parts(graph))
}

matern_defaults <- function(model, shape, range) {
  if (identical(model, "matern")) {
    if (is.null(shape) || is.null(range)) refuse("the model \"matern\" needs `shape` and `range`")
    list(variance = 1, nugget = 0, aniso_ratio = 1, aniso_angle = 0)
  }
}

tws_gmrf <- function(model, graph = NULL, grid = NULL, tau = NULL, rho = NULL, scale = FALSE,
                     mean = NULL, linear = NULL, sum_to_zero = FALSE, constraints = NULL,
                     targets = NULL, null_space = NULL, unconstrained = FALSE, given = NULL,
                     values = NULL, design = NULL, nugget = NULL, shape = NULL, range = NULL,
                     variance = NULL, aniso_ratio = NULL, aniso_angle = NULL, order = NULL,
                     backend = NULL) {
  grid <- markov_grid(grid)
  job <- model_job(model, graph, grid)
  first <- job[[2]][[1]]
  nodes <- list(sizes = if (is.null(grid)) first$dim[1] else grid$dim, labels = first$labels)
  changing <- mget(c("tau", "rho", "mean", "linear", matern_parameters))
  changing <- value_job(changing, nodes, matern_defaults(model, shape, range))
  attr(changing, "lists")["precision"] <- has_sets(model)
  job <- c(
    job,
    list(
      grid = if (!is.null(grid)) grid_fields(grid), scale = as_flag(scale, "scale"),
      unconstrained = as_flag(unconstrained, "unconstrained"),
      null_space = node_matrix(null_space, "null_space", nodes, TRUE),
      order = as_order(order, prod(nodes$sizes))
    ),
    changing, sum_range(sum_to_zero, nodes), constraint_job(constraints, targets, nodes),
    data_job(given, values, design, nodes, grid)
  )
  context <- open_backend(backend)
  own <- list(
    version = 1, model = c("precision", markov_models)[job$model + 1], job = job,
    backend = backend, context = context, layout = nodes, labels = nodes$labels, lists = logical()
  )
  field <- structure(list2env(own, parent = emptyenv()), class = "tws_gmrf")
  keep_values(field, fill_gmrf(c(job, context = context)), changing)
}

tws_update <- function(field, precision = NULL, tau = NULL, rho = NULL, mean = NULL, linear = NULL,
                       nugget = NULL, shape = NULL, range = NULL, variance = NULL,
                       aniso_ratio = NULL, aniso_angle = NULL) {
  opened <- open_gmrf(field)
  given <- mget(c("precision", "tau", "rho", "mean", "linear", matern_parameters))
  values <- value_job(given, field$layout, field$parameters)
  made <- fill_gmrf(c(values, opened))
  changes <- as.list(field$changes)
  if (any(c("mean", "linear") %in% names(values))) changes[c("mean", "linear")] <- NULL
  changes[names(values)] <- values
  field$changes <- changes
  invisible(keep_values(field, made, values))
}

tws_rgmrf <- function(field, draws = NULL, streams = NULL) {
  job <- c(open_gmrf(field), list(draws = draw_count(draws), streams = streams_or_default(streams)))
  by_node(field, .Call(C_gmrf_draw, job), draws)
}

simulate.tws_gmrf <- function(object, nsim = 1, seed = NULL, streams = NULL, ...) {
  no_more_arguments(...)
  if (!is.null(seed) && !is.null(streams)) refuse("give `seed` or `streams`, and not both")
  tws_rgmrf(object, as_whole(nsim, "nsim"), if (is.null(seed)) streams else tws_streams(seed))
}

# `more` are the sizes of x after its nodes: none, the draws, or the draws and the sets.
draw_job <- function(field, x, more, name) {
  if (length(more) == 1 && more == field$sets && more > 1) {
    refuse(
      "`%s` may be a draw for each set, or %d draws for all sets; %s", name, more,
      "give it an axis of draws and one of sets"
    )
  }
  sizes <- c(more, 1, 1)
  if (!sizes[2] %in% c(1, field$sets)) {
    refuse("`%s` has %d sets, and the field has %d", name, sizes[2], field$sets)
  }
  c(open_gmrf(field), list(x = x, draws = sizes[1], sets = sizes[2]))
}

tws_transform <- function(field, normals) {
  open_gmrf(field)
  z <- node_columns(as_numbers(normals, "normals"), "normals", list(sizes = field$normals), 2)
  more <- attr(z, "more")
  by_node(field, .Call(C_gmrf_draw, draw_job(field, z, more, "normals")), utils::head(more, 1))
}

tws_logpdf <- function(field, x) {
  open_gmrf(field)
  x <- node_columns(x, "x", field$layout, 2)
  more <- attr(x, "more")
  logpdfs <- .Call(C_gmrf_logpdf, draw_job(field, x, more, "x"))
  if (length(more) && any(field$lists)) matrix(logpdfs, ncol = field$sets) else logpdfs
}

tws_variances <- function(field) {
  variances <- .Call(C_gmrf_variances, open_gmrf(field))
  by_node(field, variances)
}

tws_precision <- function(field) {
  found <- .Call(C_gmrf_precision, open_gmrf(field))
  new_sparse(found, found$sets > 1, field$labels, field$backend)
}

print.tws_gmrf <- function(x, ...) {
  sets <- if (any(x$lists)) sprintf(", %d sets", x$sets) else ""
  cat(sprintf("<Markov field: %s, %d nodes, rank %d%s>\n", x$model, x$nodes, x$rank, sets))
  invisible(x)
}
