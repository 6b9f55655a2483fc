# Grids and lists of points.

tws_grid <- function(dim, cell = 1, origin = rep(0, length(dim))) {
  dim <- as.vector(as_wholes(dim, "dim", 1))
  if (!length(dim) %in% 1:3 || prod(dim) >= .Machine$integer.max) {
    refuse("`dim` must be one to three sizes, with fewer than 2^31 - 1 cells")
  }
  default_origin <- missing(origin)
  origin <- as.vector(as_numbers(origin, "origin"))
  if (length(origin) != length(dim)) refuse("`origin` must have %d coordinates", length(dim))
  structure(
    list(dim = dim, cell = as_number(cell, "cell", 1e-300, 1e300), origin = origin),
    class = "tws_grid", default_origin = if (default_origin) TRUE
  )
}

tws_grid_cover <- function(points, dim, lonlat = inherits(points, "tws_fit") && points$lonlat) {
  listed <- if (inherits(points, "tws_fit")) points$points else points
  sites <- as_sites(listed, "points", lonlat = lonlat)
  if (sites$axes != length(dim)) {
    refuse("`dim` must have %d sizes, as `points` has coordinates", sites$axes)
  }
  sizes <- grid_fields(tws_grid(dim))[1:3]
  found <- .Call(C_grid_cover, list(points = sites, grid = c(sizes, rep(0, 5))))
  tws_grid(utils::tail(found$dim, length(dim)), found$cell, found$origin[seq_along(dim)])
}

# Those of the library's tws_grid.
grid_fields <- function(grid) {
  c(utils::tail(c(1, 1, grid$dim), 3), grid$cell, grid$cell, c(grid$origin, 0, 0)[1:3])
}

as.matrix.tws_grid <- function(x, ...) {
  cells <- matrix(.Call(C_grid_cells, list(grid = grid_fields(x))), ncol = 3)
  colnames(cells) <- c("x", "y", "z")
  cells[, seq_along(x$dim), drop = FALSE]
}

as.data.frame.tws_grid <- function(x, ...) as.data.frame(as.matrix(x))

print.tws_grid <- function(x, ...) {
  cat(
    sprintf(
      "<grid of %s cells of %g, from (%s)>\n", paste(x$dim, collapse = " x "), x$cell,
      toString(signif(x$origin, 8))
    )
  )
  invisible(x)
}

# Without all those names, in either case, the columns go by their order.
columns_by_name <- function(points, labels) {
  columns <- match(labels, colnames(points))
  if (anyNA(columns)) columns <- match(tolower(labels), tolower(colnames(points)))
  if (length(columns) && !anyNA(columns)) points[, columns, drop = FALSE] else points
}

# Points as the routines take them. They must have the coordinates that the sites `like` have.
# They may be the cells of a `grid`. The FFT needs no list of the cells, and gets only the origin.
as_sites <- function(points, name, like = NULL, lonlat = FALSE, listed = TRUE,
                     grid = if (inherits(points, "tws_grid")) points) {
  force(grid)
  points <- columns_by_name(points, like$labels)
  if (inherits(points, "tws_grid")) points <- if (listed) as.matrix(grid) else t(grid$origin)
  coordinates <- as.matrix(as_numbers(points, name))
  axes <- ncol(coordinates)
  if (!axes %in% 1:3 || !nrow(coordinates)) {
    refuse("`%s` must have a row for each point, with one to three coordinates", name)
  }
  if (!is.null(like) && axes != like$axes) {
    refuse("`%s` has %d coordinates, and the data have %d", name, axes, like$axes)
  }
  list(
    coordinates = if (axes == 1) cbind(coordinates, 0) else coordinates,
    lonlat = as_flag(lonlat, "lonlat"), axes = axes, labels = colnames(coordinates), dim = grid$dim,
    grid = if (!is.null(grid)) grid_fields(grid), default_origin = attr(grid, "default_origin")
  )
}

# From the library's order to R's. `draws` is NULL for a single map.
as_maps <- function(values, sizes, draws = NULL) {
  if (length(c(sizes, draws)) == 1) {
    return(values)
  }
  dim(values) <- c(rev(sizes), draws)
  if (length(sizes) == 1) {
    values
  } else {
    aperm(values, c(rev(seq_along(sizes)), if (!is.null(draws)) length(sizes) + 1))
  }
}

sizes_of <- function(sites) if (is.null(sites$dim)) nrow(sites$coordinates) else sites$dim
