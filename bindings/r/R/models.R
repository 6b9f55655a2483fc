# A Gaussian mixture by Gibbs sampling, and shrinkage regression.

tws_mixture <- function(data, groups, means = FALSE, scale = FALSE, chains = 16, warmup = 1000,
                        iterations = 2000, thin = 1, streams = NULL, type = "double") {
  rows <- as.matrix(as_numbers(data, "data"))
  d <- ncol(rows)
  if (!d %in% 1:16 || !nrow(rows)) refuse("`data` must have rows, and from 1 to 16 columns")
  thin <- as_whole(thin, "thin", 1)
  job <- list(
    data = t(rows), names = colnames(rows), groups = as_whole(groups, "groups", 1, 64),
    means = as_flag(means, "means"), scale = as_flag(scale, "scale"),
    chains = as_whole(chains, "chains", 1),
    warmup = as_whole(warmup, "warmup"), thin = thin,
    kept = as_whole(iterations, "iterations", thin) %/% thin,
    type = real_type(type)
  )
  found <- .Call(C_mixture_fit, c(job, list(streams = streams_or_default(streams))))
  summaries <- matrix(found$summaries, 4, dimnames = list(c("mean", "sd", "rhat", "ess"), NULL))
  posterior <- summaries["mean", ]
  labels <- list(colnames(rows), colnames(rows), NULL)
  result <- list(
    weights = posterior[seq_len(groups)],
    covariances = array(posterior[groups + seq_len(groups * d^2)], c(d, d, groups), labels),
    means = if (job$means) {
      matrix(utils::tail(posterior, groups * d), groups, byrow = TRUE, dimnames = labels[3:2])
    },
    rhat = max(summaries["rhat", ]), ess = min(summaries["ess", ]),
    rhat_by_parameter = summaries["rhat", ], ess_by_parameter = summaries["ess", ],
    draws = aperm(array(found$draws, c(ncol(summaries), job$kept, chains)), c(2, 3, 1)),
    warnings = as.character(found$warnings)
  )
  structure(result, class = "tws_mixture")
}

print.tws_mixture <- function(x, digits = 4, ...) {
  print(Filter(Negate(is.null), x[c("weights", "means", "covariances")]), digits = digits)
  cat(sprintf("largest R-hat %.4f, smallest effective sample size %.0f\n", x$rhat, x$ess))
  cat(sprintf("warning: %s\n", x$warnings), sep = "")
  invisible(x)
}

as_penalties <- function(prior, lambda, alpha, eta) {
  if (is.null(lambda) == (prior == "lasso") || (prior == "lasso" && length(c(alpha, eta)))) {
    refuse("the `prior` \"lasso\" needs `lambda`, and \"gdp\" takes `alpha` and `eta`")
  }
  given <- list(lambda = lambda, alpha = alpha, eta = eta)
  given <- Map(function(x, name) c(as_numbers(if (is.null(x)) 1 else x, name)), given, names(given))
  if (!all(lengths(given) %in% c(1, max(lengths(given))))) {
    refuse("`lambda`, `alpha` and `eta` must be of one length, or 1")
  }
  do.call(rbind, given)
}

tws_shrink <- function(formula, data = NULL, prior = "lasso", lambda = NULL, alpha = NULL,
                       eta = NULL, scale = FALSE, iterations = 20000, tolerance = 1e-10, subset,
                       na.action, backend = NULL) {
  frame <- frame_of_call(match.call(), formula, data, parent.frame())
  design <- stats::model.matrix(stats::terms(frame), frame)
  if (ncol(design) < 2) refuse("`formula` has no predictors")
  number <- choice_number(prior, "prior", c("lasso", "gdp"))
  found <- .Call(C_shrink_fit, list(
    context = open_backend(backend), x = t(covariates_of(design)), y = response_of(frame),
    prior = number,
    penalties = as_penalties(prior, lambda, alpha, eta), scale = as_flag(scale, "scale"),
    iterations = as_whole(iterations, "iterations", 1),
    tolerance = as_fraction(tolerance, "tolerance")
  ))
  outcomes <- matrix(found$outcomes, 5)
  coefficients <- rbind(outcomes[1, ], matrix(found$coefficients, ncol(design) - 1))
  rownames(coefficients) <- colnames(design)
  result <- list(
    coefficients = drop(coefficients), precision = outcomes[2, ], iterations = outcomes[3, ],
    converged = outcomes[4, ] > 0, interpolates = outcomes[5, ] > 0,
    log_posterior = lapply(
      seq_len(ncol(outcomes)),
      function(i) found$log_posterior[(i - 1) * iterations + seq_len(outcomes[3, i])]
    )
  )
  structure(result, class = "tws_shrink")
}

print.tws_shrink <- function(x, digits = 4, ...) {
  print(x[c("coefficients", "precision", "converged")], digits = digits)
  invisible(x)
}
