# The entries of a sparse matrix or a graph, from the objects that users have. The classes of Matrix,
# spam and spdep are read from their parts, so that none of those packages is needed.

sparse_formats <- c(triplets = 0, by_rows = 1, by_columns = 2)
sparse_meanings <- c(entries = 0, triangle = 1, neighbours = 2, edges = 3)

# Indices count from 0. Labels that only count the nodes are left out.
new_entries <- function(dim, i, j, x, format = "triplets", meaning = "entries", names = NULL) {
  own <- function(labels) {
    if (length(labels) && !identical(as.character(labels), as.character(seq_along(labels)))) {
      enc2utf8(as.character(labels))
    }
  }
  part <- list(
    dim = as.integer(dim), i = as.integer(i), j = as.integer(j), x = as.double(x),
    format = sparse_formats[[format]], meaning = sparse_meanings[[meaning]],
    labels = own(names[[1]]), column_labels = own(names[[2]])
  )
  sizes <- ifelse(format == c("by_rows", "by_columns"), dim + 1, length(x))
  if (!identical(as.double(lengths(part[c("i", "j")], FALSE)), as.double(sizes)) ||
        !all(lengths(names) %in% c(0, dim))) {
    refuse("the parts of the sparse matrix do not fit together")
  }
  part
}

entries_of_matrix_class <- function(x, kind) {
  slot <- function(name) attr(x, name, exact = TRUE)
  size <- slot("Dim")
  format <- switch(substr(kind, 3, 3), C = "by_columns", R = "by_rows", T = "triplets")
  i <- slot(if (format == "by_rows") "p" else "i")
  j <- slot(if (format == "by_columns") "p" else "j")
  values <- if (is.null(slot("x"))) rep(1, length(if (format == "by_rows") j else i)) else slot("x")
  if (format == "triplets" && substr(kind, 1, 1) != "d") {
    kept <- which(values != 0 | is.na(values))
    kept <- kept[!duplicated(cbind(i, j)[kept, , drop = FALSE])]
    i <- i[kept]
    j <- j[kept]
    values <- values[kept]
  }
  if (identical(slot("diag"), "U")) {
    if (format == "by_rows") i <- rep(seq_len(size[1]) - 1, diff(i))
    if (format == "by_columns") j <- rep(seq_len(size[1]) - 1, diff(j))
    ones <- seq_len(size[1]) - 1
    return(new_entries(size, c(i, ones), c(j, ones), c(values, ones * 0 + 1), names = slot("Dimnames")))
  }
  meaning <- if (substr(kind, 2, 2) == "s") "triangle" else "entries"
  new_entries(size, i, j, values, format, meaning, slot("Dimnames"))
}

entries_of_dense <- function(x, name) {
  x <- as_doubles(if (isS4(x)) as.matrix(x) else x, name)
  if (length(dim(x)) < 2) x <- t(x)
  if (length(dim(x)) != 2) refuse("`%s` must be a matrix", name)
  at <- which(x != 0 | is.na(x), arr.ind = TRUE, useNames = FALSE)
  new_entries(dim(x), at[, 1] - 1, at[, 2] - 1, x[at], names = dimnames(x))
}

entries_of <- function(x, name) {
  kind <- class(x)[1]
  slot <- function(name) attr(x, name, exact = TRUE)
  if (grepl("^[dlni][gst][CRT]Matrix$", kind)) {
    entries_of_matrix_class(x, kind)
  } else if (grepl("^[dln]diMatrix$", kind)) {
    at <- seq_len(slot("Dim")[1]) - 1
    new_entries(slot("Dim"), at, at, if (slot("diag") == "U") at * 0 + 1 else slot("x"), names = slot("Dimnames"))
  } else if (kind == "spam") {
    count <- seq_len(utils::tail(slot("rowpointers"), 1) - 1)
    new_entries(slot("dimension"), slot("rowpointers") - 1, slot("colindices")[count] - 1, slot("entries")[count], "by_rows")
  } else if (kind %in% c("nb", "listw")) {
    refuse("`%s` is a graph; give it as the `graph` of a model such as \"besag\"", name)
  } else {
    entries_of_dense(x, name)
  }
}

# The rows and the columns of a precision or a graph are the same nodes.
square_entries <- function(part, name) {
  if (part$dim[1] != part$dim[2]) {
    return(part)
  }
  rows <- part$labels
  columns <- part$column_labels
  if (is.null(rows) && !identical(columns, paste0("V", seq_along(columns)))) rows <- columns
  if (anyDuplicated(rows)) refuse("`%s` has two rows named '%s'", name, rows[anyDuplicated(rows)])
  if (length(intersect(make.names(rows), make.names(columns))) &&
        !identical(make.names(rows), make.names(columns))) {
    refuse("the rows and the columns of `%s` must have the same names in the same order", name)
  }
  part["labels"] <- list(rows)
  part
}

is_batch <- function(x) is.list(x) && !is.object(x)

# A list with the entries of each set.
parts_of <- function(x, name) {
  if (inherits(x, "tws_sparse")) {
    return(x$parts)
  }
  if (!is_batch(x)) {
    return(list(square_entries(entries_of(x, name), name)))
  }
  if (!length(x)) refuse("`%s` is an empty list", name)
  do.call(c, lapply(unname(x), parts_of, name))
}

entries_of_neighbours <- function(lists, labels, weights = NULL) {
  # spdep lists a 0 for a node without neighbours.
  lists <- lapply(lists, function(own) if (is.numeric(own)) own[is.na(own) | own != 0] else as.character(own))
  from <- rep(seq_along(lists), lengths(lists))
  named <- unlist(lists, use.names = FALSE)
  to <- if (is.character(named)) match(named, labels) else match(named, seq_along(lists))
  if (anyNA(to)) {
    first <- which(is.na(to))[1]
    node <- if (is.null(labels)) from[first] else labels[from[first]]
    refuse("node '%s' has the neighbour '%s', which is no node", node, named[first])
  }
  x <- if (is.null(weights)) rep(1, length(to)) else unlist(weights[lengths(lists) > 0])
  new_entries(rep(length(lists), 2), from - 1, to - 1, x, meaning = "neighbours", names = list(labels, NULL))
}

# Nodes that are 1 to n keep their numbers. Others come in the order of the levels that both ends
# share, or else in the order of the edges.
entries_of_edges <- function(edges) {
  edges <- as.data.frame(edges)
  text <- function(end) if (is.numeric(end)) ifelse(is.na(end), NA, sprintf("%.15g", end)) else as.character(end)
  from <- text(edges[[1]])
  to <- text(edges[[2]])
  to[to %in% ""] <- NA
  if (anyNA(from)) refuse("edge %d of `graph` has no first node", which(is.na(from))[1])
  nodes <- unique(stats::na.omit(c(rbind(from, to))))
  if (setequal(nodes, seq_along(nodes))) nodes <- as.character(seq_along(nodes))
  if (is.factor(edges[[1]]) && identical(levels(edges[[1]]), levels(edges[[2]]))) nodes <- levels(edges[[1]])
  weights <- if (ncol(edges) == 3) as_doubles(edges[[3]], "the edges' weights") else rep(1, nrow(edges))
  kept <- !is.na(to)
  new_entries(
    rep(length(nodes), 2), match(from[kept], nodes) - 1, match(to[kept], nodes) - 1, weights[kept],
    meaning = "edges", names = list(nodes, NULL)
  )
}

is_edge_list <- function(graph) {
  (is.data.frame(graph) || is.matrix(graph)) && ncol(graph) %in% 2:3 &&
    (nrow(graph) != ncol(graph) || is.character(as.matrix(graph)))
}

graph_parts <- function(graph) {
  if (isS4(graph) || inherits(graph, "tws_sparse")) {
    return(parts_of(graph, "graph"))
  }
  ids <- function(nb) attr(nb, "region.id", exact = TRUE)
  list(if (inherits(graph, "listw")) {
    entries_of_neighbours(graph$neighbours, ids(graph$neighbours), graph$weights)
  } else if (inherits(graph, "nb")) {
    entries_of_neighbours(unclass(graph), ids(graph))
  } else if (is_batch(graph) && all(c("adj", "num") %in% names(graph))) { # BUGS's form
    by_node <- function(x) if (!is.null(x)) split(x, factor(rep(seq_along(graph$num), graph$num), seq_along(graph$num)))
    entries_of_neighbours(by_node(graph$adj), NULL, by_node(graph$weights))
  } else if (is_batch(graph)) {
    entries_of_neighbours(graph, names(graph))
  } else if (is_edge_list(graph)) {
    entries_of_edges(graph)
  } else {
    square_entries(entries_of(graph, "graph"), "graph")
  })
}

# The places that put values with these names in the nodes' order. Names that only count, as those of
# a model's residuals do, say nothing.
places_by_name <- function(names, labels, name) {
  counts <- function(prefix) identical(names, paste0(prefix, seq_along(names)))
  if (is.null(labels) || is.null(names) || length(names) != length(labels)) {
    return(NULL)
  }
  places <- match(labels, names)
  if (anyNA(places)) places <- match(make.names(labels), names)
  if (!anyNA(places) && !anyDuplicated(places)) {
    return(places)
  }
  if (!counts("") && !counts("V")) {
    refuse("`%s` has names, but not '%s'; use unname() to go by position", name, setdiff(labels, names)[1])
  }
}
