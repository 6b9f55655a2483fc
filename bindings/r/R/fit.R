# Fitting a Matern field to measurements.

# A row for each of `data`, which may hold NA.
coordinates_in <- function(terms, data) {
  frame <- stats::model.frame(terms, data, na.action = stats::na.pass)
  if (!all(vapply(frame, is.numeric, NA))) refuse("`coords` must be numeric")
  structure(as.matrix(frame), terms = stats::terms(frame))
}

# The model frame of a fitting function's call, with the `data` and any coordinates that it has
# evaluated. So `subset` and `na.action` work as in lm.
frame_of_call <- function(call, formula, data, envir, points = NULL) {
  if (!inherits(formula, "formula") || length(formula) != 3) {
    refuse("`formula` must be a formula with a response, such as rain ~ elevation")
  }
  call <- call[c(1, match(c("subset", "na.action"), names(call), 0))]
  call[[1]] <- quote(stats::model.frame)
  call$formula <- formula
  call$data <- data
  call$points <- points
  call$drop.unused.levels <- TRUE
  frame <- eval(call, envir)
  if (!attr(stats::terms(frame), "intercept") || !is.null(stats::model.offset(frame))) {
    refuse("`formula` must keep its intercept, and have no offset")
  }
  if (!nrow(frame)) refuse("`data` has no complete rows")
  frame
}

response_of <- function(frame) {
  values <- as_numbers(stats::model.response(frame), names(frame)[1])
  if (NCOL(values) != 1) refuse("`formula` must have one response")
  as.vector(values)
}

covariates_of <- function(design) as_numbers(design[, -1, drop = FALSE], "the model matrix")

as_survey <- function(sites, covariates, values = NULL) {
  list(points = sites, covariates = t(covariates), names = colnames(covariates), values = values)
}

bits_of <- function(names) sum(kept$fit_bits[names])

names_of <- function(bits) names(kept$fit_bits)[bitwAnd(bits, kept$fit_bits) > 0]

# The library's 0 is its own choice, and its -1 is dense.
neighbours_option <- function(neighbours) {
  if (is.null(neighbours)) 0 else if (as_whole(neighbours, "neighbours") == 0) -1 else neighbours
}

tws_fit <- function(formula, data = NULL, coords, shape = NULL, range = NULL, variance = NULL,
                    nugget = NULL, aniso_ratio = NULL, aniso_angle = NULL, vertical_ratio = NULL,
                    box_cox = FALSE, anisotropy = FALSE, reml = FALSE, neighbours = NULL,
                    lonlat = FALSE, iterations = 100, subset, na.action, contrasts = NULL,
                    backend = NULL) {
  if (missing(coords) || !inherits(coords, "formula") || length(coords) != 2) {
    refuse("`coords` must name the coordinates, as in coords = ~ x + y")
  }
  if (!is.null(data) && !is.environment(data)) data <- as.data.frame(data)
  places <- coordinates_in(coords, data)
  frame <- frame_of_call(match.call(), formula, data, parent.frame(), places)
  design <- stats::model.matrix(stats::terms(frame), frame, contrasts)
  object <- list(
    version = 1, call = match.call(), terms = stats::terms(frame), coords = attr(places, "terms"),
    xlevels = stats::.getXlevels(stats::terms(frame), frame), contrasts = attr(design, "contrasts"),
    na.action = attr(frame, "na.action"), points = as_numbers(frame[["(points)"]], "coords"),
    values = response_of(frame), covariates = covariates_of(design),
    lonlat = as_flag(lonlat, "lonlat"),
    reml = as_flag(reml, "reml"), backend = backend
  )
  used <- c(all.vars(coords), all.vars(stats::delete.response(object$terms)))
  object$variables <- if (is.null(data)) all.vars(coords) else intersect(used, names(data))
  fixed <- Filter(Negate(is.null), mget(names(kept$fit_bits)))
  if (is.logical(box_cox)) fixed$box_cox <- NULL
  values <- 0 * kept$fit_bits
  for (name in names(fixed)) values[name] <- as_number(fixed[[name]], name, -Inf, Inf)
  survey <- survey_of_fit(object)
  doubts <- review("fit", list(given = survey$points, neighbours = neighbours_option(neighbours)))
  found <- .Call(C_field_fit, list(
    context = open_backend(backend), data = survey, fixed = bits_of(names(fixed)),
    values = values,
    box_cox = is.logical(box_cox) && as_flag(box_cox, "box_cox"),
    anisotropy = as_flag(anisotropy, "anisotropy"),
    reml = reml, neighbours = neighbours_option(neighbours),
    iterations = as_whole(iterations, "iterations", 1)
  ))
  found$warnings <- as.character(c(doubts, found$doubts, found$warnings))
  found$doubts <- NULL
  with_results(object, found, colnames(design))
}

with_results <- function(object, found, terms) {
  names(found$coefficients) <- names(found$coefficient_errors) <- terms
  names(found$estimates) <- names(found$std_errors) <- names(kept$fit_bits)
  found[c("fitted", "on_bound")] <- lapply(found[c("fitted", "on_bound")], names_of)
  matern <- do.call(tws_matern, as.list(found$estimates[names(formals(tws_matern))]))
  structure(c(found, list(matern = matern), object), class = "tws_fit")
}

survey_of_fit <- function(object) {
  as_survey(
    as_sites(object$points, "coords", lonlat = object$lonlat), object$covariates, object$values
  )
}

# What the routines take for a fit.
fit_job <- function(object) {
  require_version(object$version, "the fit")
  fit <- object[c("estimates", "std_errors", "loglik", "converged", "iterations", "neighbours")]
  fit <- c(fit, object["reml"], lapply(object[c("fitted", "on_bound")], bits_of))
  fit$stations <- object[["stations"]]
  list(data = survey_of_fit(object), fit = fit)
}
