# The entries of a sparse matrix, from the objects that users have. The classes of Matrix and spam
# are read from their slots, so that neither package is needed.

sparse_formats <- c(triplets = 0, by_rows = 1, by_columns = 2)
sparse_meanings <- c(entries = 0, triangle = 1, neighbours = 2, edges = 3)

# as.character() would write 100000 as 1e+05.
label_text <- function(x) {
  if (is.numeric(x)) ifelse(is.na(x), NA, sprintf("%.15g", x)) else as.character(x)
}

# Indices count from 0.
new_entries <- function(dim, i, j, x, format = "triplets", meaning = "entries", names = NULL) {
  own <- function(labels) if (length(labels)) enc2utf8(label_text(labels))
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
    values <- c(values, rep(1, size[1]))
    return(new_entries(size, c(i, ones), c(j, ones), values, names = slot("Dimnames")))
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
    values <- if (slot("diag") == "U") rep(1, length(at)) else slot("x")
    new_entries(slot("Dim"), at, at, values, names = slot("Dimnames"))
  } else if (kind == "spam") {
    count <- seq_len(utils::tail(slot("rowpointers"), 1) - 1)
    new_entries(
      slot("dimension"), slot("rowpointers") - 1, slot("colindices")[count] - 1,
      slot("entries")[count], "by_rows"
    )
  } else if (grepl("CHM|chol", kind)) {
    refuse("`%s` is a factor; give the matrix itself", name)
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
  if (is.null(rows) && !only_count(columns, "V")) rows <- columns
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

# The place of each of the `labels` among the `names`, or NA. R may have changed a name on the way.
match_labels <- function(labels, names) {
  places <- match(labels, names)
  if (anyNA(places)) places <- match(make.names(labels), names)
  numbers <- suppressWarnings(as.numeric(labels))
  if (anyNA(places) && !anyNA(numbers)) {
    places <- match(numbers, suppressWarnings(as.numeric(names)))
  }
  places
}

only_count <- function(names, prefix = "") identical(names, paste0(prefix, seq_along(names)))

# Nodes without labels are known by their numbers. This is those, if they are just the `names`.
numbers_named <- function(names) {
  numbers <- as.character(seq_along(names))
  if (length(names) && setequal(names, numbers)) numbers
}

# The places that put values with these names in the nodes' order. Names that only count, as those
# of a model's residuals do, need not match.
places_by_name <- function(names, labels, name) {
  if (is.null(labels)) labels <- numbers_named(names)
  if (is.null(labels) || length(names) != length(labels)) {
    return(NULL)
  }
  places <- match_labels(labels, names)
  if (!anyNA(places) && !anyDuplicated(places)) {
    return(places)
  }
  is_foreign <- only_count(labels) && all(is.na(places))
  if (!any(only_count(names), only_count(names, "V"), is_foreign)) {
    absent <- labels[is.na(places)][1]
    refuse("`%s` has names, but not '%s'; use unname() to go by position", name, absent)
  }
}
