# gpuR's vclMatrix, as far as clrng's scripts use it. It is an environment, so calls can change it
# in place. Its `values` are doubles in the library's order, row after row.

vcl_types <- c("double", "float", "integer")

# Gives `target` these values, or makes a new matrix if it is NULL.
set_vcl <- function(target, values, dim, type, dimnames = NULL) {
  if (is.null(target)) target <- structure(new.env(parent = emptyenv()), class = "vclMatrix")
  list2env(
    list(version = 1, values = values, dim = as.integer(dim), type = type, dimnames = dimnames),
    target
  )
}

as_type <- function(values, type) {
  if (type == "float") {
    return(readBin(writeBin(values, raw(), size = 4), "double", length(values), size = 4))
  }
  if (type == "integer") {
    refuse_first(
      values, !is.na(values) & (values != round(values) | abs(values) >= 2^31), "x", "an integer"
    )
  }
  values
}

vclMatrix <- function(x = NA, type = NULL, nrow = NULL, ncol = NULL, ...) {
  if (is.numeric(type)) {
    return(vclMatrix(x, if (is.character(ncol)) ncol, type, if (is.null(nrow)) ncol else nrow))
  }
  if (!is.null(nrow) || !is.null(ncol)) {
    x <- matrix(x, as_whole(nrow, "nrow"), as_whole(ncol, "ncol"))
  }
  x <- as.matrix(if (is.null(x)) NA_character_ else x)
  if (!is.numeric(x) && !is.logical(x)) refuse("`x` must be numeric, not %s", typeof(x))
  if (is.null(type)) type <- if (is.integer(x)) "integer" else getOption("clrng.type")
  choice_number(type, "type", vcl_types)
  set_vcl(NULL, as_type(as.double(t(x)), type), dim(x), type, dimnames(x))
}

as_vcl <- function(x, name) {
  if (inherits(x, "vclMatrix")) x else vclMatrix(as_numbers(x, name), "double")
}

# For an argument that a call changes.
require_vcl <- function(x, name, dim = NULL) {
  if (!inherits(x, "vclMatrix")) refuse("`%s` must be a vclMatrix, which is changed in place", name)
  if (!is.null(dim) && any(dim(x) != dim)) refuse("`%s` must be %.0f x %.0f", name, dim[1], dim[2])
  x
}

dim.vclMatrix <- function(x) get("dim", x)

dimnames.vclMatrix <- function(x) get("dimnames", x)

length.vclMatrix <- function(x) length(x$values)

typed <- function(values, type) if (type == "integer") as.integer(values) else values

as.matrix.vclMatrix <- function(x, ...) {
  require_version(x$version, "the vclMatrix")
  matrix(typed(x$values, x$type), nrow(x), ncol(x), byrow = TRUE, dimnames = dimnames(x))
}

as.vector.vclMatrix <- function(x, mode = "any") as.vector(as.matrix(x), mode)

as.double.vclMatrix <- function(x, ...) as.double(as.matrix(x))

`[.vclMatrix` <- function(x, ...) as.matrix(x)[...]

`[<-.vclMatrix` <- function(x, ..., value) {
  changed <- as.matrix(x)
  changed[...] <- value
  set_vcl(x, vclMatrix(changed, x$type)$values, dim(x), x$type, dimnames(x))
}

print.vclMatrix <- function(x, ...) {
  cat(sprintf("vclMatrix of %d x %d, %s\n", nrow(x), ncol(x), x$type))
  rows <- seq_len(min(nrow(x), 6))
  columns <- seq_len(min(ncol(x), 12))
  corner <- typed(x$values[outer((rows - 1) * ncol(x), columns, "+")], x$type)
  print(matrix(corner, length(rows), dimnames = list(rownames(x)[rows], colnames(x)[columns])), ...)
  invisible(x)
}
