# Predicting and simulating from a fit.

# A term such as I(x - mean(x)) would be centred again on the new rows. Such a term shows itself by
# changing when one more row is added.
warn_of_shared_terms <- function(terms, newdata, variables) {
  numbers <- intersect(variables, names(newdata)[vapply(newdata, is.numeric, NA)])
  if (!length(numbers) || !nrow(newdata)) {
    return()
  }
  own <- newdata[seq_len(min(nrow(newdata), 20)), , drop = FALSE]
  evaluate <- function(data) {
    frame <- suppressWarnings(stats::model.frame(terms, data, na.action = stats::na.pass))
    lapply(frame[seq_len(nrow(own)), , drop = FALSE], function(x) if (is.numeric(x)) as.double(x))
  }
  more <- own[c(seq_len(nrow(own)), 1, 1), , drop = FALSE]
  for (name in numbers) more[nrow(own) + 1:2, name] <- own[1, name] + c(-1e9, 2e9)
  differs <- tryCatch(!mapply(identical, evaluate(own), evaluate(more)), error = function(e) FALSE)
  if (any(differs)) {
    warning(
      names(differs)[differs][1], " depends on all the rows, so it means something else in ",
      "`newdata` than in the fit; compute it as a column beforehand, or use scale()",
      call. = FALSE
    )
  }
}

# Gives each longitude its value nearest to the data's, so that any term of it has one value there.
with_own_longitudes <- function(object, newdata) {
  name <- colnames(object$points)[1]
  if (object$lonlat && is.numeric(newdata[[name]])) {
    turns <- round((newdata[[name]] - mean(range(object$points[, 1]))) / 360)
    newdata[[name]] <- newdata[[name]] - 360 * turns
  }
  newdata
}

# The coordinates and covariates of `newdata`, with NA where they are missing.
new_rows <- function(object, newdata) {
  if (is.null(newdata)) {
    return(object[c("points", "covariates")])
  }
  terms <- stats::delete.response(object$terms)
  on_grid <- inherits(newdata, "tws_grid")
  if (!is.list(newdata) && !is.matrix(newdata) && !isS4(newdata)) {
    refuse("`newdata` must be a data frame or a grid")
  }
  newdata <- as.data.frame(newdata)
  if (on_grid) {
    if (ncol(newdata) != ncol(object$points)) {
      refuse("`newdata` must be a grid of %d axes", ncol(object$points))
    }
    names(newdata) <- colnames(object$points)
  }
  # Otherwise model.frame would take a variable of that name from the formula's environment.
  absent <- setdiff(object$variables, names(newdata))
  if (length(absent)) refuse("`newdata` has no column '%s'", absent[1])
  for (each in list(terms, object$coords)) warn_of_shared_terms(each, newdata, object$variables)
  frame <- stats::model.frame(
    terms, with_own_longitudes(object, newdata), na.action = stats::na.pass, xlev = object$xlevels
  )
  stats::.checkMFClasses(attr(terms, "dataClasses"), frame)
  design <- stats::model.matrix(terms, frame, object$contrasts)
  points <- if (on_grid) as.matrix(newdata) else coordinates_in(object$coords, newdata)
  list(points = points, covariates = design[, -1, drop = FALSE])
}

predict.tws_fit <- function(object, newdata = NULL, draws = 0, streams = NULL, latent = FALSE,
                            neighbours = object$neighbours, method = "auto", tolerance = NULL,
                            na.action = stats::na.pass, ...) {
  no_more_arguments(...)
  job <- fit_job(object)
  rows <- new_rows(object, newdata)
  taken <- match.fun(na.action)(
    cbind(seq_len(nrow(rows$points)), rows$points, rows$covariates)
  )[, 1]
  rows <- lapply(rows, function(x) x[taken, , drop = FALSE])
  known <- !is.na(rowSums(rows$points) + rowSums(rows$covariates))
  draws <- as_whole(draws, "draws", 0, .Machine$integer.max - 1)
  job <- c(job, list(
    draws = draws, latent = as_flag(latent, "latent"),
    method = choice_number(method, "method", field_methods),
    neighbours = neighbours_option(neighbours),
    tolerance = as_tolerance(tolerance)
  ))
  layers <- matrix(NA_real_, length(known), 2 + draws)
  colnames(layers) <- c("mean", "sd", sprintf("draw_%d", seq_len(draws)))
  whole_grid <- inherits(newdata, "tws_grid") && sum(known) == prod(newdata$dim)
  grid <- if (whole_grid) newdata
  known_rows <- lapply(rows, function(x) x[known, , drop = FALSE])
  found <- if (any(known)) krige_rows(object, job, known_rows, grid, streams)
  layers[known, ] <- as.double(c(found$mean, found$sd, found$draws))
  if (is.null(newdata)) {
    return(as.data.frame(stats::napredict(object$na.action, cbind(rows$points, layers))))
  }
  result <- as.data.frame(cbind(rows$points, layers))
  if (isTRUE(found$torus[1] > 0)) {
    result <- structure(
      result, torus = shown_torus(found$torus, grid), covariance_error = found$covariance_error
    )
  }
  result
}

krige_rows <- function(object, job, rows, grid, streams) {
  sites <- as_sites(rows$points, "newdata", lonlat = object$lonlat, grid = grid)
  review("predict", c(job, list(points = sites, given = job$data$points)))
  job$sites <- as_survey(sites, as_numbers(rows$covariates, "newdata"))
  if (job$draws > 0) job$streams <- streams_or_default(streams)
  if (job$draws == 0) job$context <- open_backend(object[["backend"]])
  .Call(C_field_predict, job)
}

fitted.tws_fit <- function(object, ...) {
  at_data <- stats::predict(object, latent = TRUE)
  stats::setNames(at_data$mean, rownames(at_data))
}

residuals.tws_fit <- function(object, ...) {
  stats::naresid(object$na.action, object$values) - stats::fitted(object)
}

# New responses at the data's points, as for a parametric bootstrap.
simulate_anew <- function(object, nsim, streams) {
  job <- c(fit_job(object), object["coefficients"], draws = nsim)
  job$streams <- streams_or_default(streams)
  values <- .Call(C_fit_simulate, job)
  values <- matrix(values, ncol = nsim, dimnames = list(rownames(object$points), NULL))
  as.data.frame(stats::napredict(object$na.action, values))
}

simulate.tws_fit <- function(object, nsim = 1, seed = NULL, newdata = NULL, streams = NULL, ...) {
  nsim <- as_whole(nsim, "nsim", 1)
  if (!is.null(seed)) {
    if (!is.null(streams)) refuse("give `seed` or `streams`, and not both")
    streams <- tws_streams(seed, backend = object[["backend"]])
  }
  if (is.null(newdata)) {
    no_more_arguments(...)
    drawn <- simulate_anew(object, nsim, streams)
  } else {
    drawn <- stats::predict(object, newdata, nsim, streams, ...)[-seq_len(ncol(object$points) + 2)]
  }
  stats::setNames(drawn, sprintf("sim_%d", seq_len(nsim)))
}
