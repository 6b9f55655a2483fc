# Sparse matrices, and their Cholesky factors.

new_sparse <- function(found, batched, labels, backend) {
  values <- matrix(found$x, ncol = found$sets)
  parts <- lapply(seq_len(found$sets), function(set) {
    new_entries(found$dim, found$i, found$j, values[, set], "by_rows", names = list(labels, NULL))
  })
  own <- list(version = 1, parts = parts, batched = batched, backend = backend)
  structure(own, class = "tws_sparse")
}

has_sets <- function(x) is_batch(x) || (inherits(x, "tws_sparse") && x$batched)

tws_sparse <- function(x, backend = NULL) {
  parts <- parts_of(x, "x")
  found <- .Call(C_sparse_tidy, list(matrix = parts, context = open_backend(backend)))
  new_sparse(found, has_sets(x), parts[[1]]$labels, backend)
}

as_sparse <- function(x) {
  if (!inherits(x, "tws_sparse")) {
    return(tws_sparse(x))
  }
  require_version(x$version, "the matrix")
  x
}

dim.tws_sparse <- function(x) x$parts[[1]]$dim

as.data.frame.tws_sparse <- function(x, ...) {
  first <- x$parts[[1]]
  values <- vapply(x$parts, function(part) part$x, first$x)
  frame <- data.frame(i = rep(seq_len(nrow(x)), diff(first$i)), j = first$j + 1L)
  frame$x <- if (x$batched) matrix(values, ncol = length(x$parts)) else first$x
  frame
}

as.matrix.tws_sparse <- function(x, ...) {
  triplets <- as.data.frame(x)
  sets <- length(x$parts)
  dense <- array(0, c(dim(x), sets))
  dense[cbind(triplets$i, triplets$j, rep(seq_len(sets), each = nrow(triplets)))] <- triplets$x
  labels <- x$parts[[1]]$labels
  dim(dense) <- c(dim(x), if (x$batched) sets)
  if (!is.null(labels)) dimnames(dense) <- list(labels, if (nrow(x) == ncol(x)) labels)
  dense
}

print.tws_sparse <- function(x, ...) {
  sets <- if (x$batched) sprintf(", %d sets", length(x$parts)) else ""
  count <- length(x$parts[[1]]$x)
  cat(sprintf("<sparse %d x %d matrix, %d entries%s>\n", nrow(x), ncol(x), count, sets))
  invisible(x)
}

# Passes a vector, a matrix, or a matrix for each set through a routine. The input has `inner`
# rows, and the result has `rows`.
through_columns <- function(routine, job, x, name, inner, rows, sets, batched, labels) {
  x <- as_numbers(if (isS4(x)) as.matrix(x) else x, name)
  is_vector <- length(dim(x)) < 2
  sizes <- c(if (is_vector) length(x) else dim(x), 1, 1)[1:3]
  if (length(dim(x)) > 3 || sizes[1] != inner || !sizes[3] %in% c(1, sets)) {
    refuse("`%s` must have %d rows, and one matrix or one for each set", name, inner)
  }
  places <- places_by_name(if (is_vector) names(x) else rownames(x), labels, name)
  x <- array(x, sizes)
  if (!is.null(places)) x <- x[places, , , drop = FALSE]
  job$x <- aperm(x, c(2, 1, 3))
  job <- c(job, list(sizes = as.double(sizes[c(3, 1, 2)]), rows = rows, sets = sets))
  result <- aperm(array(routine(job), c(sizes[2], rows, sets)), c(2, 1, 3))
  more <- c(sizes[2], sets)[c(!is_vector, batched)]
  shaped(result, rows, more, if (length(labels) == rows) labels)
}

# Values whose first axis is the nodes, and whose further axes have the sizes `more`.
shaped <- function(values, nodes, more, labels) {
  if (!length(more)) {
    return(stats::setNames(as.vector(values), labels))
  }
  array(values, c(nodes, more), if (!is.null(labels)) list(labels))
}

tws_multiply <- function(a, x, transposed = FALSE) {
  a <- as_sparse(a)
  sizes <- if (as_flag(transposed, "transposed")) rev(dim(a)) else dim(a)
  job <- list(matrix = a$parts, transposed = transposed, context = open_backend(a$backend))
  through_columns(
    function(job) .Call(C_sparse_multiply, job), job, x, "x", sizes[2], sizes[1], length(a$parts),
    a$batched, a$parts[[1]]$labels
  )
}

tws_ordering <- function(a) {
  .Call(C_sparse_order, list(matrix = parts_of(a, "a"), context = open_backend("cpu"))) + 1L
}

as_order <- function(order, nodes) {
  if (is.null(order)) {
    return(NULL)
  }
  if (length(order) != nodes) refuse("`order` must list all %d nodes, not %d", nodes, length(order))
  as.integer(as_wholes(order, "order", 1, nodes) - 1)
}

# A kept object holds its first job and its latest values. After readRDS it is made again from them,
# to the same bits. `fill` makes the library's object, or changes that of the job's `pointer`.
reopen <- function(object, fill) {
  require_version(object$version, "the object")
  if (is.null(object$pointer) || !is_open(object$pointer)) {
    context <- open_backend(object$backend)
    made <- fill(c(object$job, context = context))
    opened <- list(pointer = made$pointer, context = context)
    if (length(object$changes)) fill(c(object$changes, opened))
    list2env(opened, object)
  }
  list(pointer = object$pointer, context = object$context)
}

fill_factor <- function(job) .Call(C_factor_fill, job)

open_factor <- function(factor) {
  if (!inherits(factor, "tws_cholesky")) refuse("`factor` must come from tws_cholesky()")
  reopen(factor, fill_factor)
}

tws_cholesky <- function(a, order = NULL, backend = NULL) {
  parts <- parts_of(a, "a")
  if (is.null(backend) && inherits(a, "tws_sparse")) backend <- a$backend
  job <- list(matrix = parts, order = as_order(order, parts[[1]]$dim[1]))
  context <- open_backend(backend)
  own <- list(
    version = 1, job = job, backend = backend, context = context, batched = has_sets(a),
    labels = parts[[1]]$labels
  )
  factor <- list2env(c(own, fill_factor(c(job, context = context))), parent = emptyenv())
  .Call(C_factor_review, list(pointer = factor$pointer))
  structure(factor, class = "tws_cholesky")
}

tws_refill <- function(factor, a) {
  changes <- list(matrix = parts_of(a, "a"))
  made <- fill_factor(c(changes, open_factor(factor)))
  list2env(c(made, list(changes = changes, batched = has_sets(a))), factor)
  .Call(C_factor_review, made)
  invisible(factor)
}

solve.tws_cholesky <- function(a, b, ...) {
  no_more_arguments(...)
  if (missing(b)) refuse("`b` is missing; tws_inverse() gives the inverse on the matrix's pattern")
  nodes <- length(a$order)
  through_columns(
    function(job) .Call(C_factor_solve, job), open_factor(a), b, "b", nodes, nodes,
    length(a$logdet), a$batched, a$labels
  )
}

tws_lower <- function(factor) {
  found <- .Call(C_factor_export, open_factor(factor))
  new_sparse(found, factor$batched, NULL, factor$backend)
}

tws_inverse <- function(factor) {
  found <- .Call(C_factor_export, c(open_factor(factor), inverse = TRUE))
  new_sparse(found, factor$batched, factor$labels, factor$backend)
}

print.tws_cholesky <- function(x, ...) {
  cat(sprintf("<sparse Cholesky factor of %d nodes, %.0f entries>\n", length(x$order), x$nonzeros))
  invisible(x)
}
