\name{tws_grid}
\alias{tws_grid}
\alias{tws_grid_cover}
\alias{as.matrix.tws_grid}
\alias{as.data.frame.tws_grid}
\alias{print.tws_grid}
\encoding{UTF-8}
\title{Grids}
\description{
A grid of square cells. Row 1 is north, as in a raster, and layer 1 is lowest.
\code{tws_grid_cover} makes the one with the smallest cells that covers some points.
}
\usage{
tws_grid(dim, cell = 1, origin = rep(0, length(dim)))
tws_grid_cover(points, dim, lonlat = inherits(points, "tws_fit") && points$lonlat)
\method{as.matrix}{tws_grid}(x, ...)
\method{as.data.frame}{tws_grid}(x, ...)
}
\arguments{
  \item{dim}{The columns; or rows and columns; or layers, rows and columns.}
  \item{cell}{The side of a cell.}
  \item{origin}{The centre of the south-west cell: x, then y, then z.}
  \item{points}{A row for each point, or a fit from \code{\link{tws_fit}}.}
  \item{lonlat}{Whether the points are longitudes and latitudes. The grid may then cross the date
    line. It stops at the poles, and loses the rows or columns for which the globe has no room.}
  \item{x}{A grid.}
  \item{\dots}{Not used.}
}
\value{
A grid. \code{as.matrix} and \code{as.data.frame} list its cells' centres, along each row in turn.
}
\examples{
as.data.frame(tws_grid(c(2, 3), cell = 10))
tws_grid_cover(quakes[c("long", "lat")], c(100, 80))
}
