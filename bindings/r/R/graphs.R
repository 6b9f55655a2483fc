# The entries of a graph, from spdep's classes, lists of neighbours, edges or a matrix.

entries_of_neighbours <- function(lists, labels, weights = NULL) {
  # spdep lists a 0 for a node without neighbours.
  lists <- lapply(lists, function(own) {
    if (is.numeric(own)) own[is.na(own) | own != 0] else as.character(own)
  })
  from <- rep(seq_along(lists), lengths(lists))
  named <- unlist(lists[lengths(lists) > 0], use.names = FALSE)
  to <- match(named, if (is.character(named)) labels else seq_along(lists))
  if (anyNA(to)) {
    first <- which(is.na(to))[1]
    node <- if (is.null(labels)) from[first] else labels[from[first]]
    refuse("node '%s' has the neighbour '%s', which is no node", node, named[first])
  }
  x <- if (is.null(weights)) rep(1, length(to)) else unlist(weights[lengths(lists) > 0])
  size <- rep(length(lists), 2)
  new_entries(size, from - 1, to - 1, x, meaning = "neighbours", names = list(labels, NULL))
}

entries_of_bugs <- function(graph) {
  owners <- factor(rep(seq_along(graph$num), graph$num), seq_along(graph$num))
  weights <- if (!is.null(graph$weights)) split(graph$weights, owners)
  entries_of_neighbours(split(graph$adj, owners), NULL, weights)
}

# Whether the edges have spdep's 0 for a node without neighbours.
zero_means_none <- function(from, to) {
  number <- function(labels) match(labels, c(from, to), nomatch = 0L) - 1L
  .Call(C_edges_review, list(from = number(from), to = number(to), zero = number("0")))
}

# Nodes that count from 0 or from 1 go by their numbers. Others come in the order of the levels that
# both ends share, or else in the order of the edges.
entries_of_edges <- function(edges) {
  edges <- as.data.frame(edges)
  from <- label_text(edges[[1]])
  to <- label_text(edges[[2]])
  to[to %in% c("", if (zero_means_none(from, to)) "0")] <- NA
  if (anyNA(from)) refuse("edge %d of `graph` has no first node", which(is.na(from))[1])
  nodes <- unique(stats::na.omit(c(rbind(from, to))))
  counted <- label_text(seq_along(nodes) - "0" %in% nodes)
  if (setequal(nodes, counted)) nodes <- counted
  if (is.factor(edges[[1]]) && identical(levels(edges[[1]]), levels(edges[[2]]))) {
    nodes <- levels(edges[[1]])
  }
  x <- if (ncol(edges) == 3) as_doubles(edges[[3]], "the edges' weights") else rep(1, nrow(edges))
  kept <- !is.na(to)
  new_entries(
    rep(length(nodes), 2), match(from[kept], nodes) - 1, match(to[kept], nodes) - 1, x[kept],
    meaning = "edges", names = list(nodes, NULL)
  )
}

# A square table is a matrix, unless it has words, or is a data frame with a diagonal.
is_edge_list <- function(graph) {
  if (length(dim(graph)) != 2 || !ncol(graph) %in% 2:3) {
    return(FALSE)
  }
  cells <- as.matrix(graph)
  nrow(graph) != ncol(graph) || is.character(cells) ||
    (is.data.frame(graph) && is.null(rownames(cells)) && any(diag(cells) != 0, na.rm = TRUE))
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
  } else if (is_batch(graph) && all(c("adj", "num") %in% names(graph))) {
    entries_of_bugs(graph)
  } else if (is_batch(graph)) {
    entries_of_neighbours(graph, names(graph))
  } else if (is_edge_list(graph)) {
    entries_of_edges(graph)
  } else {
    square_entries(entries_of(graph, "graph"), "graph")
  })
}
