test_on_backends("Fisher's test is the command's and R's", {
  found <- fisher.sim(month, 5000, tws_streams(1), returnStatistics = TRUE)
  expect_s3_class(found, "htest")
  expect_equal(found$threshold, -logfactSum(month))
  small <- table(mtcars$cyl, mtcars$am)
  exact <- fisher.test(small)$p.value
  labelled <- data.frame(cyl = letters[1:3], unclass(small))
  for (x in list(small, labelled, data.frame(factor(mtcars$cyl), factor(mtcars$am)))) {
    test <- fisher.sim(x, 1e5, tws_streams(1))
    expect_equal(test$exact.p.value, exact)
    expect_lt(abs(test$p.value - exact), 4 * test$std.error)
  }
  expect_equal(fisher.sim(week, 1, statistic = "chisq")$threshold, chisq.test(week)$statistic[[1]])
  for (name in c("month", "week")) {
    file <- file.path(Sys.getenv("BUILD"), "..", "data", paste0(name, ".csv"))
    theirs <- command_values("fisher", file, "--replicates 5000 --seed 1")
    expect_identical(
      fisher.sim(get(name), 5000, tws_streams(1), returnStatistics = TRUE)$sim, theirs
    )
  }
})

test_that("doubtful tables are warned of or refused", {
  expect_warning(fisher.sim(unname(addmargins(table(mtcars$cyl, mtcars$am), 1)), 10), "totals")
  expect_error(fisher.sim(as.data.frame(Titanic)), class = "tws_third_variable")
  expect_error(fisher.sim(rbind(c(1, -2), 3:4)), "`x[1, 2]` is -2", fixed = TRUE)
  expect_error(fisher.sim(rbind(c(1, NA), 3:4)), "`x[1, 2]` is NA", fixed = TRUE)
  expect_error(fisher.sim(prop.table(week)), "whole number")
  expect_error(fisher.sim(Titanic), "rows and columns")
  expect_error(fisher.sim(week, -1), "`N` is -1")
})

test_on_backends("the mixture is the command's", {
  ours <- tws_mixture(faithful, 2, TRUE, TRUE, 4, 50, 60, 2, tws_streams())
  expect_equal(ours$means[order(ours$weights), "waiting"], c(54.5, 80), tolerance = 0.02)
  flags <- "--groups 2 --means --scale --chains 4 --warmup 50 --iterations 60 --thin 2 --relabel"
  expect_warning(tws_mixture(faithful[2], 1, warmup = 50, iterations = 50), "'waiting' is not")
  expect_identical(
    as.vector(aperm(ours$draws, c(3, 1, 2))), command_values("mixture", as_file(faithful), flags)
  )
})

test_on_backends("shrinkage is the command's, and tends to least squares", {
  weak <- tws_shrink(mpg ~ log(wt) + factor(cyl), mtcars, lambda = 1e-12)
  expect_equal(coef(weak), coef(lm(mpg ~ log(wt) + factor(cyl), mtcars)), tolerance = 1e-5)
  expect_error(tws_shrink(mpg ~ wt, mtcars), "`lambda`")
  ours <- coef(tws_shrink(mpg ~ wt + hp, mtcars, "gdp", alpha = 1:2, scale = TRUE))
  theirs <- command_values(
    "shrink", as_file(mtcars), "--response mpg --columns wt,hp gdp alpha=1,2 --scale --exact"
  )
  expect_identical(as.vector(ours[-1, ]), theirs)
})

test_on_backends("devices are listed and checked", {
  backend <- getOption("twinstream.backend")
  if (backend != "cpu") expect_identical(tws_devices()$backend[1:2], c("cpu", "opencl:0"))
  found <- tws_crossval(backend, case = if (backend == "cpu") "" else "normal")
  expect_true(found$ok)
  expect_identical(found$compared, nrow(found$rows))
})

test_that("arrays are compared bit for bit", {
  expect_true(tws_compare(c(1, NaN), c(1, NaN))$equal)
  expect_identical(
    tws_compare(c(1, 0.1 + 0.2), c(1, 0.3))[c("first", "ulps")], list(first = 2, ulps = 1)
  )
  for (other in list(c(-0, 1), 0:1, cbind(0, 1))) expect_false(tws_compare(c(0, 1), other)$equal)
})

test_that("a data frame is read as the command reads it", {
  people <- data.frame(
    exposed = rep(c(0, 0, 1, 1), c(18, 4, 11, 12)), ill = rep(c(0, 1, 0, 1), c(18, 4, 11, 12))
  )
  frames <- list(
    data.frame(arm = c("a", "b", "Total"), well = c(18, 11, 29), ill = c(4, 12, 16)),
    data.frame(dose = c(10, 20), yes = c(18, 11), no = c(4, 12)),
    as.data.frame(table(people)), addmargins(table(people)), data.frame(lapply(people, factor))
  )
  for (frame in frames) {
    expect_equal(fisher.sim(frame, 10)$exact.p.value, fisher.test(table(people))$p.value)
  }
  expect_equal(fisher.sim(ftable(addmargins(table(people))), 10)$exact.p.value, 0.028678066)
  for (cases in list(people, as.matrix(people), mtcars[c("cyl", "am")])) {
    expect_warning(fisher.sim(cases, 10), class = "tws_doubtful_form")
  }
})

test_that("stations are pooled as in the command", {
  visits <- get_meuse()[rep(1:40, 30), c("x", "y", "zinc")]
  visits$zinc <- visits$zinc + 1:1200 %% 7 * 20
  fit <- tws_fit(zinc ~ 1, visits, ~ x + y, shape = 1.5)
  expect_equal(fit$stations, 40)
  expect_equal(fit$loglik, command_number("loglik", "fit", as_file(visits), "shape=1.5 --exact"))
})

test_that("a term has one value at a place, or gets a warning", {
  meuse <- get_meuse()
  centred <- tws_fit(log(zinc) ~ 1, meuse, ~ I(x - mean(x)) + y, shape = 1)
  expect_match(capture_warnings(predict(centred, meuse[1, ])), "all the rows", all = FALSE)
  curved <- tws_fit(log(zinc) ~ poly(dist, 2), meuse, ~ x + y, shape = 1)
  expect_silent(predict(curved, meuse[1:3, ]))
  deep <- transform(quakes[1:100, ], long = (long + 180) %% 360 - 180)
  fit <- tws_fit(depth ~ I(long^2), deep, ~ long + lat, shape = 0.5, lonlat = TRUE)
  at <- function(long) predict(fit, data.frame(long = long, lat = -20))$mean
  expect_equal(at(182), at(-178))
  meuse$elev[1:2] <- -9999
  expect_warning(tws_fit(log(zinc) ~ elev, meuse, ~ x + y, shape = 1), class = "tws_missing_code")
})
