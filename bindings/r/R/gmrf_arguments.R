# The arguments of a Markov field, as the routines take them. `nodes` has the field's `sizes`, which
# are those of its grid or else the number of nodes, and any `labels`.

# A column for each vector. The attribute `more` has the sizes of up to `most` axes after the nodes.
node_columns <- function(x, name, nodes, most) {
  x <- as_doubles(if (isS4(x)) as.matrix(x) else x, name)
  sizes <- if (length(dim(x)) > 1) dim(x) else length(x)
  own <- seq_along(nodes$sizes)
  if (!isTRUE(all(sizes[own] == nodes$sizes)) || length(sizes) > length(own) + most) {
    refuse(
      "`%s` has the size %s, and there are %s nodes", name, paste(sizes, collapse = " x "),
      paste(nodes$sizes, collapse = " x ")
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

# Values with names go to the matrix's rows of those names.
by_row_of <- function(values, name, matrix, matrix_name) {
  names <- if (is.matrix(values)) rownames(values) else names(values)
  if (is.null(names) || is.null(matrix) || inherits(matrix, "tws_sparse")) {
    return(as.vector(values))
  }
  places <- places_by_name(names, entries_of(matrix, matrix_name)$labels, name)
  if (is.null(places)) as.vector(values) else as.vector(values)[places]
}

constraint_job <- function(constraints, targets, nodes) {
  parts <- node_matrix(constraints, "constraints", nodes)
  if (!is.null(targets)) {
    targets <- by_row_of(as_numbers(targets, "targets"), "targets", constraints, "constraints")
    if (length(targets) == 1 && length(parts)) targets <- rep(targets, parts[[1]]$dim[1])
    targets <- as.matrix(targets)
  }
  list(constraints = parts, targets = targets)
}

# Numbers are positions, as everywhere in R, unless they can only be labels.
numbered_nodes <- function(given, nodes) {
  by_label <- match(label_text(given), nodes$labels)
  if (!anyNA(by_label) && !all(given %in% seq_len(nodes$sizes))) {
    return(by_label)
  }
  if (!anyNA(by_label) && any(by_label != given)) {
    warning(
      "`given` is taken as positions, though the nodes have such names too; for names, use ",
      "as.character(given); for positions, give TRUE or FALSE for each node", call. = FALSE
    )
  }
  as_wholes(given, "given", 1, nodes$sizes)
}

node_numbers <- function(given, nodes) {
  if (is.logical(given)) {
    mask <- node_columns(given, "given", nodes, 0)
    refuse_first(mask, is.na(mask), "given", "TRUE or FALSE")
    return(which(mask != 0))
  }
  if (is.numeric(given)) {
    return(numbered_nodes(given, nodes))
  }
  given <- as.character(given)
  found <- match(given, if (is.null(nodes$labels)) seq_len(nodes$sizes) else nodes$labels)
  if (anyNA(found)) refuse("`given` has '%s', which is no node's name", given[is.na(found)][1])
  found
}

placed_data <- function(given, values, nodes, grid) {
  if (is.null(grid)) {
    job <- list(nodes = as.integer(node_numbers(given, nodes) - 1))
    own <- nodes$labels[job$nodes + 1]
    if (!is.numeric(given) && setequal(own, names(values)) && !identical(own, names(values))) {
      refuse("`values` has the nodes in another order than `given`; leave `given` out")
    }
  } else {
    like <- list(axes = length(grid$dim), labels = c("x", "y", "z")[seq_along(grid$dim)])
    coordinates <- as_sites(given, "given", like)$coordinates
    job <- list(points = coordinates[, seq_along(grid$dim), drop = FALSE])
  }
  if (NROW(job[[1]]) != length(values)) {
    refuse("`given` has %d places, and `values` has %d", NROW(job[[1]]), length(values))
  }
  c(job, list(values = as.vector(values)))
}

designed_data <- function(design, values, nodes) {
  list(
    values = by_row_of(values, "values", design, "design"),
    design = node_matrix(design, "design", nodes)
  )
}

has_some_node_names <- function(values, nodes) {
  !is.null(names(values)) && length(values) < prod(nodes$sizes) &&
    all(names(values) %in% nodes$labels)
}

data_job <- function(given, values, design, nodes, grid) {
  if (!length(values)) {
    is_absent <- vapply(list(given, design, values), is.null, NA)
    if (!all(is_absent)) refuse("the data have no `values`")
    return(list())
  }
  values <- as_doubles(values, "values")
  if (!is.null(design)) {
    if (!is.null(given)) refuse("give the data `given` or a `design`, and not both")
    designed_data(design, values, nodes)
  } else if (!is.null(given)) {
    placed_data(given, values, nodes, grid)
  } else if (has_some_node_names(values, nodes) && !only_count(names(values))) {
    placed_data(names(values), values, nodes, grid)
  } else {
    list(values = as.vector(node_columns(values, "values", nodes, 0)))
  }
}

matern_parameters <- c("shape", "range", "variance", "nugget", "aniso_ratio", "aniso_angle")

value_of <- function(x, name, nodes) {
  is_by_node <- name == "mean" && (max(length(x), NROW(x)) > 1 || has_some_node_names(x, nodes))
  if (name == "precision") {
    parts_of(x, name)
  } else if (name == "linear" || is_by_node) {
    node_columns(x, name, nodes, 1)
  } else {
    if (!length(x)) refuse("`%s` is empty", name)
    matrix(as_doubles(x, name), 1)
  }
}

# What an update can change. `earlier` are the Matern's parameters so far, or NULL for other models.
# The attribute `lists` says which arguments have a value for each set.
value_job <- function(values, nodes, earlier) {
  values <- Filter(Negate(is.null), values)
  job <- Map(function(x, name) value_of(x, name, nodes), values, names(values))
  lists <- vapply(names(job), function(name) {
    if (name == "precision") has_sets(values$precision) else ncol(job[[name]]) > 1
  }, NA)
  changed <- intersect(names(job), matern_parameters)
  if (is.null(earlier) && length(setdiff(changed, "nugget"))) {
    refuse("only the model \"matern\" takes `%s`", setdiff(changed, "nugget")[1])
  }
  if (!is.null(earlier) && length(changed)) {
    earlier[changed] <- job[changed]
    if (length(setdiff(lengths(earlier), 1)) > 1) {
      refuse("each of the Matern's parameters must have one value, or as many as the others")
    }
    job[changed] <- NULL
    job$matern <- do.call(rbind, lapply(earlier[matern_parameters], as.vector))
  }
  structure(job, lists = lists, parameters = earlier)
}
