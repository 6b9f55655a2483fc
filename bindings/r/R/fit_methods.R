# Looking at a fit.

# The library's summary: its `text`, and the `status` of each parameter that it shows.
fit_summary <- function(fit, digits = 4, coefficients = NULL) {
  .Call(C_fit_summary, c(fit_job(fit), list(
    response = deparse1(stats::formula(fit$terms)), digits = digits, coefficients = coefficients,
    errors = if (!is.null(coefficients)) fit$coefficient_errors
  )))
}

summary.tws_fit <- function(object, ...) {
  note <- unlist(fit_summary(object)$status)
  shown <- names(note)
  covariance <- data.frame(
    object$estimates[shown], object$std_errors[shown], note, row.names = shown
  )
  names(covariance) <- c("Estimate", "Std. Error", "")
  z <- object$coefficients / object$coefficient_errors
  coefficients <- cbind(
    object$coefficients, object$coefficient_errors, z, 2 * stats::pnorm(-abs(z))
  )
  colnames(coefficients) <- c("Estimate", "Std. Error", "z value", "Pr(>|z|)")
  structure(
    list(fit = object, covariance = covariance, coefficients = coefficients),
    class = "summary.tws_fit"
  )
}

print_fit <- function(fit, ...) {
  cat(fit_summary(fit, ...)$text)
  if (length(fit$na.action)) cat("(", stats::naprint(fit$na.action), ")\n", sep = "")
  cat(sprintf("warning: %s\n", fit$warnings), sep = "")
}

print.tws_fit <- function(x, digits = 4, ...) {
  print_fit(x, digits, x$coefficients)
  invisible(x)
}

print.summary.tws_fit <- function(x, digits = 4, ...) {
  print_fit(x$fit, digits)
  cat("\nCoefficients:\n")
  stats::printCoefmat(x$coefficients, digits = digits, ...)
  invisible(x)
}

nobs.tws_fit <- function(object, ...) length(object$values)

logLik.tws_fit <- function(object, ...) {
  terms <- length(object$coefficients)
  df <- terms + length(object$fitted)
  structure(
    object$loglik, df = df, nobs = length(object$values) - object$reml * terms, class = "logLik"
  )
}

confint.tws_fit <- function(object, parm, level = 0.95, ...) {
  no_more_arguments(...)
  terms <- names(object$coefficients)
  all <- c(terms, object$fitted)
  rows <- if (missing(parm)) seq_along(all) else if (is.numeric(parm)) parm else match(parm, all)
  if (!all(rows %in% seq_along(all))) refuse("`parm` must be among %s", toString(all))
  chances <- (1 + c(-1, 1) * as_fraction(level, "level")) / 2
  job <- c(fit_job(object), context = open_backend(object[["backend"]]))
  ends <- vapply(rows, function(i) {
    if (i <= length(terms)) {
      return(stats::qnorm(chances, object$coefficients[i], object$coefficient_errors[i]))
    }
    parameter <- match(all[i], names(kept$fit_bits)) - 1
    vapply(
      chances, function(p) .Call(C_field_profile, c(job, parameter = parameter, probability = p)), 0
    )
  }, c(0, 0))
  matrix(
    ends, ncol = 2, byrow = TRUE, dimnames = list(all[rows], paste(signif(100 * chances, 3), "%"))
  )
}

plot.tws_fit <- function(x, xlab = if (x$lonlat) "distance (km)" else "distance",
                         ylab = "semivariance", main = "Variogram of the residuals, and the fit",
                         ylim = NULL, ...) {
  job <- c(fit_job(x), list(context = open_backend(x[["backend"]]), coefficients = x$coefficients))
  found <- .Call(C_field_variogram, job)
  if (is.null(ylim)) ylim <- range(0, found$semivariance, found$curve)
  graphics::plot(
    found$curve_distance, found$curve, type = "l", xlab = xlab, ylab = ylab, main = main,
    ylim = ylim, ...
  )
  graphics::points(found$distance, found$semivariance, pch = 16)
  invisible(found)
}
