# Looking at a fit.

summary.tws_fit <- function(object, ...) {
  usual <- c(aniso_ratio = 1, aniso_angle = 0, vertical_ratio = 1)
  idle <- c(
    names(usual)[object$estimates[names(usual)] == usual], names(which(is.nan(object$estimates)))
  )
  shown <- setdiff(names(object$estimates), setdiff(idle, object$fitted))
  note <- ifelse(
    shown %in% object$on_bound, "on a bound", ifelse(shown %in% object$fitted, "", "fixed")
  )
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

print_heading <- function(fit) {
  cat(sprintf(
    "Matern fit of %s at %d points, by %s, %s\nlog-likelihood %.4f; %s %.0f iterations\n",
    deparse1(stats::formula(fit$terms)), length(fit$values),
    if (fit$reml) "REML" else "maximum likelihood",
    if (fit$neighbours) sprintf("with %.0f nearest neighbours", fit$neighbours) else "dense",
    fit$loglik, if (fit$converged) "converged in" else "NOT CONVERGED after", fit$iterations
  ))
  if (length(fit$na.action)) cat("(", stats::naprint(fit$na.action), ")\n", sep = "")
  cat(sprintf("warning: %s\n", fit$warnings), sep = "")
}

print.tws_fit <- function(x, digits = 4, ...) {
  print_heading(x)
  cat("\nCovariance:\n")
  print(noquote(vapply(x$estimates[rownames(summary(x)$covariance)], format, "", digits = digits)))
  cat("\nCoefficients:\n")
  print(x$coefficients, digits = digits)
  invisible(x)
}

print.summary.tws_fit <- function(x, digits = 4, ...) {
  print_heading(x$fit)
  cat("\nCovariance:\n")
  shown <- x$covariance
  shown[1:2] <- lapply(
    shown[1:2], function(v) ifelse(is.na(v), "", vapply(v, format, "", digits = digits))
  )
  print(shown)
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
