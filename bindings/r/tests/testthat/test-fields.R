correlation <- function(d, shape, range) {
  x <- sqrt(8 * shape) * d / range
  ifelse(x == 0, 1, 2^(1 - shape) / gamma(shape) * x^shape * besselK(x, shape))
}

test_on_backends("covariances, kriging and likelihoods are R's", {
  points <- as.matrix(trees[1:20, ])
  sigma <- unname(
    2 * correlation(as.matrix(dist(points %*% diag(c(1, 1, 3)))), 1.25, 30) + diag(0.3, 20)
  )
  model <- tws_matern(1.25, 30, 2, 0.3, vertical_ratio = 3)
  expect_equal(tws_covariance(model, points), sigma, tolerance = 1e-12)
  expect_equal(
    tws_covariance(model, points[1:2, ], points[3:20, 3:1]), sigma[1:2, 3:20], tolerance = 1e-12
  )
  y <- points[, 1] - 9
  loglik <- -(20 * log(2 * pi) + determinant(sigma)$modulus[[1]] + sum(y * solve(sigma, y))) / 2
  expect_equal(tws_loglik(model, points, y + 9, 9), loglik)
  weights <- solve(sigma[-1, -1], sigma[1, -1])
  expected <- list(mean = 9 + sum(weights * y[-1]), variance = 2 - sum(weights * sigma[1, -1]))
  expect_equal(tws_krige(model, points[1, , drop = FALSE], points[-1, ], y[-1] + 9, 9), expected)
})

test_on_backends("fields are the command's", {
  model <- tws_matern(1.25, 9, 2, 0.1, 2, 0.5)
  words <- c("field --exact --draws 3", paste0(names(model), "=", model))
  for (method in c("cholesky", "fft")) {
    for (sizes in list(9, c(7, 9), c(2, 3, 4))) {
      ours <- tws_field(model, tws_grid(sizes), 3, tws_streams(), method)
      expect_equal(dim(ours), c(sizes, 3))
      in_rows <- aperm(ours, c(rev(seq_along(sizes)), length(sizes) + 1))
      expect_identical(
        as.vector(in_rows),
        command_values(words, "--method", method, "--grid", paste(sizes, collapse = "x"))
      )
    }
  }
  embedding <- tws_embed(model, tws_grid(c(2, 3, 4)), tws_streams())
  expect_identical(c(simulate(embedding, 2), simulate(embedding)), as.vector(ours))
})

test_on_backends("a field passes through its data, with row 1 north", {
  data <- data.frame(x = c(0, 40), y = c(20, 0))
  for (method in c("cholesky", "fft")) {
    field <- tws_field(
      tws_matern(0.5, 20), tws_grid(c(3, 5), 10), method = method, given = data, values = c(7, -7),
      mean = 0
    )
    expect_equal(c(field[1, 1], field[3, 5]), c(7, -7), tolerance = 1e-6)
  }
})

test_on_backends("fits and predictions are the command's", {
  meuse <- get_meuse()
  model <- tws_fit(zinc ~ dist + elev, meuse, ~ x + y, shape = 0.5, box_cox = 0)
  line <- c(as_file(meuse), "--column zinc --exact")
  saved <- tempfile()
  expect_equal(
    model$loglik,
    command_number("loglik", "fit", line, "--covariates dist,elev shape=0.5 box_cox=0 -o", saved),
    tolerance = 1e-15
  )
  ours <- predict(unserialize(serialize(model, NULL)), meuse, draws = 2, streams = tws_streams())
  expect_identical(
    as.vector(t(ours)),
    command_values("predict", line, "--draws 2 --fit", saved, "--points", line[1])
  )

  model <- tws_fit(zinc ~ x + y, meuse, ~ x + y, shape = 0.5, neighbours = 20)
  command("fit", line, "--covariates x,y shape=0.5 --neighbours 20 -o", saved)
  ours <- predict(model, tws_grid_cover(model, c(80, 60)), draws = 2, streams = tws_streams())
  expect_identical(
    unlist(ours[-(1:2)], use.names = FALSE),
    command_values("predict", line, "--draws 2 --grid 80x60 --cover --fit", saved)
  )
  expect_lt(attr(ours, "covariance_error"), 1e-8)
})

test_that("formulas and missing values work as in lm", {
  meuse <- get_meuse()
  formula <- log(zinc) ~ poly(dist, 2) + ffreq * om
  model <- tws_fit(formula, meuse, ~ x + y, shape = 0.5, subset = elev < 10, na.action = na.exclude)
  plain <- lm(formula, meuse, subset = elev < 10, na.action = na.exclude)
  design <- model.matrix(plain)
  weighted <- solve(tws_covariance(model$matern, meuse[rownames(design), c("x", "y")]), design)
  information <- crossprod(weighted, design)
  expect_equal(coef(model), drop(solve(information, crossprod(weighted, plain$model[[1]]))))
  expect_equal(summary(model)$coefficients[, 2], sqrt(diag(solve(information))))
  expect_identical(is.na(residuals(model)), is.na(residuals(plain)))
  expect_identical(c(nobs(model), attr(logLik(model), "df")), c(nobs(plain), ncol(design) + 3L))
  # Terms keep their meaning in a few rows that lack some levels.
  expect_equal(predict(model, droplevels(meuse[41:44, ])), predict(model, meuse)[41:44, ])
  expect_identical(is.na(predict(model, meuse)$mean), is.na(meuse$om))
  expect_identical(nrow(predict(model, meuse, na.action = na.omit)), 153L)
  expect_error(tws_fit(formula, meuse, ~ x + y, na.action = na.fail), "missing values")
  meuse$x[1] <- NA
  expect_identical(nobs(tws_fit(zinc ~ 1, meuse, ~ x + y, shape = 0.5)), 154L)
})

test_that("a fit's methods agree with it", {
  model <- tws_fit(zinc ~ 1, get_meuse(), ~ x + y, shape = 1.5, box_cox = 0)
  expect_output(print(model), "converged in")
  expect_output(print(summary(model)), "shape +1.5 +fixed")
  end <- tws_fit(
    zinc ~ 1, get_meuse(), ~ x + y, shape = 1.5, box_cox = 0, range = confint(model, "range")[2]
  )
  expect_equal(2 * (model$loglik - end$loglik), qchisq(0.95, 1), tolerance = 0.01)
  anew <- log(simulate(model, 3000, seed = 1))
  expect_equal(
    c(mean(unlist(anew)), var(unlist(anew[1, ]))), c(coef(model)[[1]], sum(model$estimates[3:4])),
    tolerance = 0.03
  )
  place <- data.frame(x = 180000, y = 331000)
  expect_equal(
    mean(unlist(simulate(model, 3000, 1, place))), predict(model, place)$mean, tolerance = 0.03
  )
  pdf(NULL)
  on.exit(dev.off())
  drawn <- plot(model)
  curve <- model$matern$nugget + model$matern$variance * (1 - correlation(
    drawn$curve_distance, 1.5, model$matern$range
  ))
  expect_equal(drawn$curve, curve)
})

test_that("simulated responses are in the data's units, whatever the Box-Cox power", {
  for (power in list(FALSE, 0.5)) {
    model <- tws_fit(zinc ~ 1, get_meuse(), ~ x + y, shape = 0.5, range = 300, box_cox = power)
    centre <- if (isFALSE(power)) coef(model) else (1 + power * coef(model))^(1 / power)
    expect_equal(median(unlist(simulate(model, 500, seed = 1))), centre[[1]], tolerance = 0.03)
  }
  model <- tws_fit(zinc ~ 1, get_meuse(), ~ x + y, shape = 0.5, box_cox = -1)
  expect_warning(simulate(model, 500, seed = 1), "infinite")
  model <- tws_fit(zinc ~ 1, get_meuse(), ~ x + y, shape = 0.5, box_cox = 1)
  expect_warning(simulate(model, 500, seed = 1), class = "tws_zero_values")
})

test_that("coordinates are found by name, in either case", {
  topo <- data.frame(x = c(1, 5, 2), y = c(4, 1, 0))
  krige <- function(at) tws_krige(tws_matern(1, 3), at, topo, c(7, 9, 2), 5)$mean
  expect_identical(krige(data.frame(Y = 1, X = 4)), krige(cbind(4, 1)))
})

test_that("doubts are warned of, and bad arguments named", {
  meuse <- get_meuse()
  expect_warning(model <- tws_fit(zinc ~ 1, meuse, ~ x + y, iterations = 1), "did not converge")
  expect_warning(
    expect_warning(predict(model, tws_grid(c(3, 3))), "flat", class = "tws_grid_apart"),
    class = "tws_not_converged"
  )
  y <- 331000
  expect_error(predict(model, data.frame(x = 180000)), "no column 'y'")
  expect_error(predict(model, new_data = meuse), "unused argument `new_data`")
  expect_error(tws_fit(zinc ~ 1, meuse), "`coords`")
  expect_error(tws_fit(zinc ~ 1, meuse, ~ x + soil), "`coords` must be numeric")
  expect_error(tws_fit(soil ~ 1, meuse, ~ x + y), "`soil` must be numeric")
  expect_error(tws_fit(zinc ~ 0 + dist, meuse, ~ x + y), "intercept")
  expect_error(tws_fit(zinc ~ 1, meuse, ~ x + y, shape = NA), "`shape` is NA")
  expect_error(tws_matern(1, -1), "range is -1")
  expect_error(tws_field(model$matern, 1:3, given = 1:2, values = 1:2), "`mean`")
  expect_error(tws_field(model$matern, 1:3, -1), "`draws` is -1")
  expect_error(tws_field(model$matern, 1:3, method = "fft"), "`grid`")
})
