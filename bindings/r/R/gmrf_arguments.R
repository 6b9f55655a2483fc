# The arguments of a Markov field, as the routines take them. `nodes` has the field's `sizes`, which
# are those of its grid or else the number of nodes, and any `labels`.

# A column for each vector. The attribute `more` has the sizes of up to `most` axes after the nodes.
node_columns <- function(x, name, nodes, most) {
  x <- as_doubles(if (isS4(x)) as.matrix(x) else x, name)
  sizes <- if (length(dim(x)) > 1) dim(x) else length(x)
  own <- seq_along(nodes$sizes)
  if (!identical(as.double(sizes[own]), as.double(nodes$sizes)) || length(sizes) > length(own) + most) {
    refuse(
      "`%s` has the size %s, and must start with that of the nodes, %s", name,
      paste(sizes, collapse = " x "), paste(nodes$sizes, collapse = " x ")
    )
  }
  places <- places_by_name(if (length(sizes) > 1) rownames(x) else names(x), nodes$labels, name)
  if (length(own) > 1) x <- aperm(x, c(rev(own), seq_along(sizes)[-own]))
  x <- matrix(x, prod(nodes$sizes))
  structure(if (is.null(places)) x else x[places, , drop = FALSE], more = sizes[-own])
}

# A matrix whose columns are the nodes, or with `either` one whose rows are.
node_matrix <- function(x, name, nodes, either = FALSE) {
  if (is.null(x)) {
    return(NULL)
  }
  part <- if (inherits(x, "tws_sparse")) x$parts[[1]] else entries_of(x, name)
  by_row <- either && part$dim[1] == prod(nodes$sizes)
  places <- places_by_name(if (by_row) part$labels else part$column_labels, nodes$labels, name)
  part["labels"] <- list(NULL)
  if (is.null(places)) {
    return(list(part))
  }
  tidy <- .Call(C_sparse_tidy, list(matrix = list(part), context = open_backend("cpu")))
  at <- list(rep(seq_len(part$dim[1]) - 1, diff(tidy$i)), tidy$j)
  at[[2 - by_row]] <- match(at[[2 - by_row]] + 1, places) - 1
  list(new_entries(part$dim, at[[1]], at[[2]], tidy$x))
}

sum_range <- function(sum_to_zero, nodes) {
  if (is.logical(sum_to_zero) || identical(sum_to_zero, 0) || identical(sum_to_zero, 1)) {
    return(list(sum_to_zero = as_flag(sum_to_zero, "sum_to_zero")))
  }
  run <- as_wholes(sum_to_zero, "sum_to_zero", 1, prod(nodes$sizes))
  if (length(run) < 2 || any(diff(run) != 1)) {
    refuse("`sum_to_zero` must be TRUE, FALSE, or a run of nodes such as 2:100")
  }
  list(sum_to_zero = TRUE, sum_first = run[1] - 1, sum_count = length(run))
}

constraint_job <- function(constraints, targets, nodes) {
  parts <- node_matrix(constraints, "constraints", nodes)
  if (!is.null(targets)) {
    targets <- as.vector(as_numbers(targets, "targets"))
    targets <- as.matrix(if (length(targets) == 1 && length(parts)) rep(targets, parts[[1]]$dim[1]) else targets)
  }
  list(constraints = parts, targets = targets)
}

node_numbers <- function(given, nodes) {
  if (is.logical(given)) {
    mask <- node_columns(given, "given", nodes, 0)
    refuse_first(mask, is.na(mask), "given", "TRUE or FALSE")
    return(which(mask != 0))
  }
  if (is.numeric(given)) {
    return(as_wholes(given, "given", 1, prod(nodes$sizes)))
  }
  found <- match(as.character(given), if (is.null(nodes$labels)) seq_len(nodes$sizes) else nodes$labels)
  if (anyNA(found)) refuse("`given` has '%s', which is no node's name", as.character(given)[is.na(found)][1])
  found
}

data_job <- function(given, values, design, nodes, grid) {
  if (is.null(values)) {
    if (!is.null(given) || !is.null(design)) refuse("`given` and `design` need the data's `values`")
    return(list())
  }
  if (is.null(given) && is.null(design)) {
    return(list(values = as.vector(node_columns(values, "values", nodes, 0))))
  }
  job <- list(values = as.vector(as_doubles(values, "values")), design = node_matrix(design, "design", nodes))
  if (!length(job$values)) refuse("`values` is empty")
  if (is.null(given)) {
    return(job)
  }
  if (is.null(grid)) {
    job$nodes <- as.integer(node_numbers(given, nodes) - 1)
  } else {
    like <- list(axes = length(grid$dim), labels = c("x", "y", "z")[seq_along(grid$dim)])
    job$points <- as_sites(given, "given", like)$coordinates[, seq_along(grid$dim), drop = FALSE]
  }
  places <- NROW(if (is.null(grid)) job$nodes else job$points)
  if (places != length(job$values)) refuse("`given` has %d places, and `values` has %d", places, length(job$values))
  job
}

matern_parameters <- c("shape", "range", "variance", "nugget", "aniso_ratio", "aniso_angle")

# What an update can change. `earlier` are the Matern's parameters so far, or NULL for other models.
# The attribute `lists` says which arguments have a value for each set.
value_job <- function(values, nodes, earlier) {
  values <- Filter(Negate(is.null), values)
  job <- Map(function(x, name) {
    if (name == "precision") {
      parts_of(x, name)
    } else if (name == "linear" || (name == "mean" && length(x) > 1)) {
      node_columns(x, name, nodes, 1)
    } else {
      if (!length(x)) refuse("`%s` is empty", name)
      matrix(as_doubles(x, name), 1)
    }
  }, values, names(values))
  lists <- vapply(names(job), function(name) {
    if (name == "precision") has_sets(values$precision) else ncol(job[[name]]) > 1
  }, NA)
  changed <- intersect(names(job), matern_parameters)
  if (is.null(earlier) && length(setdiff(changed, "nugget"))) {
    refuse("only the model \"matern\" takes `%s`", setdiff(changed, "nugget")[1])
  }
  if (!is.null(earlier) && length(changed)) {
    earlier[changed] <- job[changed]
    if (length(setdiff(lengths(earlier), 1)) > 1) refuse("each of the Matern's parameters must have one value, or as many")
    job <- c(job[setdiff(names(job), changed)], list(matern = do.call(rbind, lapply(earlier[matern_parameters], as.vector))))
  }
  structure(job, lists = lists, parameters = earlier)
}
