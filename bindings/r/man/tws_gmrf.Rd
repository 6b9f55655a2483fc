\name{tws_gmrf}
\alias{tws_gmrf}
\alias{tws_update}
\alias{tws_rgmrf}
\alias{tws_transform}
\alias{tws_variances}
\alias{tws_logpdf}
\alias{tws_precision}
\alias{simulate.tws_gmrf}
\alias{print.tws_gmrf}
\encoding{UTF-8}
\title{Gaussian Markov random fields}
\description{
Normal vectors with a sparse precision matrix: draws, exact means and variances, and log densities,
under linear constraints or given data. Intrinsic models need no jitter.
}
\usage{
tws_gmrf(model, graph = NULL, grid = NULL, tau = NULL, rho = NULL, scale = FALSE,
    mean = NULL, linear = NULL, sum_to_zero = FALSE, constraints = NULL,
    targets = NULL, null_space = NULL, unconstrained = FALSE, given = NULL,
    values = NULL, design = NULL, nugget = NULL, shape = NULL, range = NULL,
    variance = NULL, aniso_ratio = NULL, aniso_angle = NULL, order = NULL,
    backend = NULL)
tws_update(field, precision = NULL, tau = NULL, rho = NULL, mean = NULL,
    linear = NULL, nugget = NULL, shape = NULL, range = NULL, variance = NULL,
    aniso_ratio = NULL, aniso_angle = NULL)
tws_rgmrf(field, draws = NULL, streams = NULL)
\method{simulate}{tws_gmrf}(object, nsim = 1, seed = NULL, streams = NULL, ...)
tws_transform(field, normals)
tws_variances(field)
tws_logpdf(field, x)
tws_precision(field)
}
\arguments{
  \item{model, precision}{A precision matrix, as \code{\link{tws_sparse}} takes it. \code{model} may
    also be a name from the details.}
  \item{graph}{An \code{nb} or \code{listw} of spdep, a matrix of weights \eqn{W}, a list of each
    node's neighbours, or a data frame of edges with any weights in a third column. An edge whose
    second node is \code{NA} lists a node without neighbours.}
  \item{grid}{From \code{\link{tws_grid}}, or its sizes. One size alone puts the nodes at 1, 2, 3
    and so on, whereas \code{tws_grid} starts at 0.}
  \item{tau, rho}{The model's parameters; \code{tau} is 1 by default.}
  \item{scale}{Whether to give each component of an intrinsic model variances whose geometric mean
    is \code{1 / tau}, as BYM2 needs.}
  \item{mean, linear}{The mean; or \eqn{b}, where the mean is the precision's inverse times \eqn{b}.}
  \item{sum_to_zero}{Whether each connected component of two or more nodes sums to zero. A run of
    nodes, such as \code{2:101}, constrains the components within that run.}
  \item{constraints, targets}{\eqn{A} and \eqn{e}, for \eqn{A x = e}. By default \eqn{e} is 0.}
  \item{null_space}{Its columns span the null space of a singular precision. Without
    \code{constraints} the field is made orthogonal to them.}
  \item{unconstrained}{Whether to leave out the constraints that a model or a null space implies.
    Data must then fix the field's level.}
  \item{given, values}{Data. \code{given} has nodes, by position or by name; on a grid it has
    coordinates. Without \code{given}, \code{values} has a value or \code{NA} for each node.}
  \item{design}{\eqn{H}, if the \code{values} measure \eqn{H x}.}
  \item{nugget}{The variance of the data's noise; by default 0.}
  \item{shape, range, variance, aniso_ratio, aniso_angle}{As in \code{\link{tws_matern}}.}
  \item{order}{Your own order of elimination.}
  \item{backend}{\code{"auto"}, \code{"cpu"}, \code{"opencl"}, or one from
    \code{\link{tws_devices}}. Here \code{"auto"} is the processor.}
  \item{field, object}{From \code{tws_gmrf}.}
  \item{draws, nsim}{How many draws.}
  \item{streams, seed}{From \code{\link{tws_streams}}; or a seed for new ones.}
  \item{normals}{Standard normals, \code{field$normals} for each draw.}
  \item{x}{Draws, as \code{tws_rgmrf} gives them.}
  \item{...}{Not used.}
}
\details{
With \eqn{D} the row sums of \eqn{W}, the precision is \code{tau} times:
\describe{
  \item{\code{"besag"}}{\eqn{D - W}. Each component sums to zero. A node without neighbours has
    variance \code{1 / tau}.}
  \item{\code{"car"}}{\eqn{D - \rho W}. A node without neighbours has 1 in \eqn{D}.}
  \item{\code{"leroux"}}{\eqn{(1 - \rho) I + \rho (D - W)}.}
  \item{\code{"sar"}}{\eqn{(I - \rho V)'(I - \rho V)}, where \eqn{V} is \eqn{W} with rows that sum
    to 1.}
  \item{\code{"rw1"}, \code{"rw2"}, \code{"ar1"}}{That of a random walk or an AR(1) series on a
    \code{grid} of one dimension. The walks are orthogonal to their null spaces.}
}
\code{"matern"} is close to the Matérn field on a \code{grid} of \eqn{d} dimensions, where
\code{shape + d / 2} is whole. The columns of \code{constraints} and \code{design} are then the rows
of \code{as.matrix(grid)}.

Several values of a parameter, a list of precisions, or a matrix of means make a batch of sets.
Vectors with names are matched to the nodes by those names.

\code{tws_update} changes the field in place, and keeps the analysis of its pattern. A new mean or
linear term alone keeps the factor too. After an error the field is as it was.

The log density is that on the constraints' plane, in orthonormal coordinates. Off the plane it is
\code{-Inf}.
}
\value{
A field has the exact \code{mean}; \code{rank}, the dimension of the plane; \code{logdet}, of the
precision on it after any data; \code{scales}; \code{labels}; and the counts \code{nodes},
\code{sets}, \code{components}, \code{nonzeros} and \code{factor_nonzeros}.

Results have the nodes first, as a map if they lie on a grid. Then come the draws, and then the sets.
\code{tws_precision} gives the precision before any data.
}
\references{
Rue, H. and Held, L. (2005). \emph{Gaussian Markov Random Fields}. Chapman and Hall.
}
\examples{
graph <- list(a = "b", b = c("a", "c"), c = "b", island = NULL)
field <- tws_gmrf("besag", graph, scale = TRUE)
field$scales
tws_variances(field)
tws_rgmrf(field, 2, tws_streams(1))

smooth <- tws_gmrf("rw2", grid = 100, tau = 1, values = as.vector(Nile), nugget = 15000,
                   unconstrained = TRUE)
plot(as.vector(Nile))
lines(smooth$mean)
}
