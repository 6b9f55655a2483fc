# Checking users' arguments. Each error names the argument.

refuse <- function(...) stop(sprintf(...), call. = FALSE)

refuse_first <- function(x, faults, name, rule) {
  if (any(faults)) {
    first <- which(faults)[1]
    index <- if (is.null(dim(x))) first else arrayInd(first, dim(x))
    place <- if (length(x) > 1) sprintf("[%s]", toString(index)) else ""
    # Fifteen digits could show 7.000000000000001 as 7.
    shown <- format(x[first], digits = if (isTRUE(signif(x[first], 15) != x[first])) 17 else 15)
    refuse("`%s%s` is %s; it must be %s", name, place, shown, rule)
  }
}

# Doubles, with their dimensions.
as_doubles <- function(x, name) {
  if (is.double(x) && !is.object(x)) {
    return(x)
  }
  if (is.data.frame(x)) {
    other <- names(x)[!vapply(x, function(column) is.numeric(column) || is.logical(column), NA)]
    if (length(other)) refuse("`%s` must be numeric, and its column '%s' is not", name, other[1])
  }
  if (inherits(x, c("data.frame", "vclMatrix"))) x <- as.matrix(x)
  if (!(is.numeric(x) || is.logical(x)) || inherits(x, "integer64")) {
    refuse("`%s` must be numeric, not %s", name, class(x)[1])
  }
  x <- unclass(x)
  storage.mode(x) <- "double"
  x
}

as_numbers <- function(x, name, low = -.Machine$double.xmax, high = .Machine$double.xmax) {
  x <- as_doubles(x, name)
  if (anyNA(x)) refuse_first(x, is.na(x), name, "a number, and not missing")
  if (length(x) && (min(x) < low || max(x) > high)) {
    rule <- if (high < .Machine$double.xmax) sprintf("from %.15g to %.15g", low, high) else "finite"
    refuse_first(x, x < low | x > high, name, rule)
  }
  x
}

as_wholes <- function(x, name, low = 0, high = 2^53) {
  x <- as_numbers(x, name, low, high)
  if (any(x != floor(x))) refuse_first(x, x != floor(x), name, "a whole number")
  x
}

one <- function(x, name) {
  if (length(x) != 1) refuse("`%s` must be one number, and has length %d", name, length(x))
  as.vector(x)
}

# Small calls have no time for the general checks.
is_plain_number <- function(x, low, high) {
  is.null(attributes(x)) && is.numeric(x) && length(x) == 1 && !is.na(x) && (x >= low & x <= high)
}

as_number <- function(x, name, ...) one(as_numbers(x, name, ...), name)

as_whole <- function(x, name, low = 0, high = 2^53) {
  is_plain <- is_plain_number(x, low, high) && x == floor(x)
  if (is_plain) as.double(x) else one(as_wholes(x, name, low, high), name)
}

as_fraction <- function(x, name) {
  x <- as_number(x, name)
  refuse_first(x, x <= 0 | x >= 1, name, "between 0 and 1")
  x
}

as_flag <- function(x, name) {
  if (is.logical(x) && length(x) == 1 && !is.na(x)) {
    return(x[[1]])
  }
  if (!(is.logical(x) || is.numeric(x)) || !isTRUE(x %in% 0:1)) {
    refuse("`%s` must be TRUE or FALSE", name)
  }
  as.logical(x)
}

as_string <- function(x, name) {
  if (!is.character(x) || length(x) != 1 || is.na(x)) refuse("`%s` must be one string", name)
  x
}

# The library's number for a choice, which counts from 0.
choice_number <- function(x, name, choices) {
  if (!as_string(x, name) %in% choices) {
    refuse("`%s` is \"%s\"; it must be one of %s", name, x, toString(dQuote(choices, FALSE)))
  }
  match(x, choices) - 1
}

real_type <- function(type) choice_number(type, "type", c("double", "float"))

# A method's `...` would otherwise swallow a misspelt argument.
no_more_arguments <- function(...) {
  if (...length()) refuse("unused argument %s", toString(sprintf("`%s`", ...names())))
}

require_version <- function(version, what, latest = 1) {
  if (!isTRUE(version %in% seq_len(latest))) {
    refuse("%s was saved by a later twinstream, with version %s", what, version)
  }
}
