spread <- matrix(c(2, 0.5, 0.5, 1), 2)

test_on_backends("values are the command's", {
  calls <- list(
    "bits" = function(s) tws_rbits(50, s),
    "uniform min=-1 max=3" = function(s) tws_runif(50, -1, 3, s),
    "normal mean=1 sd=2" = function(s) tws_rnorm(50, 1, 2, s),
    "normal --method fine" = function(s) tws_rnorm(50, streams = s, method = "fine"),
    "normal --type f32" = function(s) tws_rnorm(50, streams = s, type = "float"),
    "exponential rate=4" = function(s) tws_rexp(50, 4, s),
    "lognormal meanlog=1 sdlog=0.5" = function(s) tws_rlnorm(50, 1, 0.5, s),
    "gamma shape=2.5 rate=0.5" = function(s) tws_rgamma(50, 2.5, scale = 2, streams = s),
    "t df=3 --method inversion" = function(s) tws_rt(50, 3, s, method = "inversion"),
    "beta a=2 b=5" = function(s) tws_rbeta(50, 2, 5, s),
    "chisq df=3" = function(s) tws_rchisq(50, 3, s),
    "t df=5" = function(s) tws_rt(50, 5, s),
    "cauchy location=1 scale=3" = function(s) tws_rcauchy(50, 1, 3, s),
    "invgauss mean=1.5 shape=2" = function(s) tws_rinvgauss(50, 1.5, 2, s),
    "integer min=-3 max=9000000000" = function(s) tws_rinteger(50, -3, 9e9, s),
    "poisson mean=12.5" = function(s) tws_rpois(50, 12.5, s),
    "binomial trials=20 p=0.3" = function(s) tws_rbinom(50, 20, 0.3, s),
    "categorical weights=1,0,3" = function(s) tws_rcategorical(50, c(1, 0, 3), s),
    "dirichlet alpha=1,2,3" = function(s) t(tws_rdirichlet(50, 1:3, s)),
    "mvnormal cov=2,0.5,0.5,1 mean=1,2" = function(s) t(tws_rmvnorm(50, 1:2, spread, s)),
    "wishart df=4 scale=2,0.5,0.5,1" = function(s) tws_rWishart(50, 4, spread, s),
    "invwishart df=6 scale=2,0.5,0.5,1" = function(s) tws_rinvWishart(50, 6, spread, s),
    "table rows=5,7 cols=3,4,5" = function(s) sapply(tws_r2dtable(50, c(5, 7), 3:5, s), t),
    "subset n=49 k=6" = function(s) tws_sample(49, 6, streams = s)
  )
  expect_setequal(sub(" .*", "", names(calls)), names(kept$families))
  for (words in names(calls)) {
    ours <- as.vector(calls[[words]](tws_streams(3, 16)))
    line <- c(
      "sample", words, "--seed 3 --streams 16 --size", if (grepl("subset", words)) 1 else 50
    )
    theirs <- scan(text = command(line), sep = ",", quiet = TRUE)
    expect_equal(ours, theirs, tolerance = if (grepl("f32", words)) 1e-7 else 1e-15, info = words)
  }
  expect_identical(tws_rnorm(5, streams = tws_streams()), command_values("sample normal --size 5"))
})

test_on_backends("arguments mean what R's do, and are recycled", {
  s <- tws_streams(1)
  cases <- list(
    unif = list(min = c(-2, 1), max = 5), norm = list(mean = 1:3, sd = c(1, 4)),
    exp = list(rate = c(3, 1)),
    lnorm = list(meanlog = 1, sdlog = 0.5), gamma = list(shape = c(0.5, 3), rate = 4),
    gamma = list(shape = 2, scale = c(1, 5)), beta = list(shape1 = 2, shape2 = 5),
    chisq = list(df = 3),
    t = list(df = 3), cauchy = list(location = 2, scale = 3), pois = list(lambda = c(2, 40)),
    binom = list(size = c(5, 500), prob = 0.2)
  )
  for (i in seq_along(cases)) {
    x <- do.call(paste0("tws_r", names(cases)[i]), c(10001, cases[[i]], list(streams = s)))
    below <- function(q) do.call(paste0("p", names(cases)[i]), c(list(q), cases[[i]]))
    step <- if (is.integer(x)) below(x) - below(x - 1) else 0
    u <- below(x) - step * tws_runif(x, streams = s)
    expect_gt(suppressWarnings(ks.test(u, "punif"))$p.value, 1e-4)
  }
  expect_identical(tws_rnorm(0), numeric())
  expect_identical(tws_rpois(0, 1:2), integer())
})

test_on_backends("vectors and matrices have their moments", {
  s <- tws_streams(1)
  z <- tws_rmvnorm(40000, rbind(c(0, 0), c(50, 9)), array(c(spread, 9 * diag(2)), c(2, 2, 2)), s)
  odd <- c(TRUE, FALSE)
  expect_equal(cov(z[odd, ]), spread, tolerance = 0.05)
  expect_equal(c(colMeans(z[!odd, ]), var(z[!odd, 1])), c(50, 9, 9), tolerance = 0.02)
  expect_equal(rowMeans(tws_rWishart(20000, 5, spread, s), dims = 2), 5 * spread, tolerance = 0.03)
  expect_equal(
    rowMeans(tws_rinvWishart(20000, 9, spread, s), dims = 2), spread / 6, tolerance = 0.03
  )
  expect_equal(
    colMeans(tws_rdirichlet(20000, c(a = 1, b = 3), s)), c(a = 0.25, b = 0.75), tolerance = 0.02
  )
  expect_identical(tws_rcategorical(3, rbind(c(0, 0, 1), c(0, 1, 0)), s), c(3L, 2L, 3L))
})

test_that("tws_sample is like sample", {
  s <- tws_streams(1, 2)
  expect_setequal(tws_sample(letters, streams = s), letters)
  expect_setequal(tws_sample(3, 100, TRUE, streams = s), 1:3)
  expect_identical(tws_sample(character(), streams = s), character())
  pairs <- replicate(
    1500, paste(tws_sample(4, 2, prob = c(6, 3, 0, 1), streams = s), collapse = "")
  )
  chances <- c(0.6 * c(3, 1) / 4, 0.3 * c(6, 1) / 7, 0.1 * c(6, 3) / 9)
  expect_named(table(pairs), c("12", "14", "21", "24", "41", "42"))
  expect_gt(chisq.test(table(pairs), p = chances)$p.value, 1e-4)
})

test_that("bad arguments are named, and move no stream", {
  s <- tws_streams(count = 2)
  before <- as.matrix(s)
  expect_error(tws_rnorm(-1, streams = s), "`n` is -1")
  expect_error(tws_rnorm(NA, streams = s), "`n` is NA")
  expect_error(tws_rnorm("3", streams = s), "`n` must be numeric")
  expect_error(tws_rnorm(-1, streams = s), "`n` is -1")
  expect_error(tws_rnorm(2, c(0, NA), streams = s), "`mean[2]` is NA", fixed = TRUE)
  expect_error(tws_rnorm(2, sd = -1, streams = s), "`sd` is -1")
  expect_error(tws_rnorm(2, numeric(), streams = s), "`mean` is empty")
  expect_error(tws_rnorm(2, factor(1), streams = s), "`mean` must be numeric")
  expect_error(tws_rnorm(2, s), "`mean` must be numeric")
  expect_error(tws_rnorm(2, streams = 1), "`streams` must come from")
  expect_error(tws_rnorm(2, streams = s, type = "f"), "`type`")
  expect_error(tws_rbinom(2, 2.5, 0.5, s), "`size` is 2.5")
  expect_error(tws_rgamma(2, 1, scale = 0, streams = s), "`scale` is 0")
  expect_error(tws_runif(2, 3, 1, s), "min is 3, above max")
  expect_error(tws_rmvnorm(2, 1:3, spread, s), "`mean` must have 2")
  expect_error(tws_sample(2, 3, streams = s), "`size` is 3")
  expect_error(tws_rnorm(1e15, streams = s), "cannot allocate")
  expect_identical(as.matrix(s), before)
})

test_that("a single column, or a table of one factor, is a vector", {
  weights <- c(a = 1, b = 2, c = 5)
  counted <- table(rep(names(weights), weights))
  for (form in list(cbind(weights), counted, tapply(weights, names(weights), sum))) {
    for (draw in list(tws_rcategorical, tws_rdirichlet, tws_rmvnorm)) {
      expect_identical(
        draw(20, form, streams = tws_streams(1)), draw(20, weights, streams = tws_streams(1))
      )
    }
  }
})

test_that("weights are relative, however small", {
  s <- tws_streams(1, 4)
  first <- replicate(1000, tws_sample(3, 2, prob = exp(-730 + 0:2), streams = s)[1])
  expect_gt(chisq.test(tabulate(first, 3), p = exp(0:2), rescale.p = TRUE)$p.value, 0.001)
})

test_that("a count loses its fraction, as in R", {
  expect_length(tws_sample(32, 0.8 * 32, streams = tws_streams()), length(sample(32, 0.8 * 32)))
  expect_length(tws_rnorm(0.07 * 100, streams = tws_streams()), 7)
  expect_error(tws_rbinom(1, 0.07 * 100, 0.5), "7.0000000000000009", fixed = TRUE)
})

test_on_backends("inversion gives R's quantiles of the uniforms", {
  u <- tws_runif(1000, streams = tws_streams(1))
  check <- function(draw, chance, ...) {
    x <- draw(1000, ..., streams = tws_streams(1), method = "inversion")
    expect_lt(max(abs(chance(x, ...) - u)), 2^-31 / 10)
  }
  check(tws_rnorm, pnorm, mean = 1:1000, sd = 2)
  check(tws_rlnorm, plnorm, 1, 2)
  check(tws_rexp, pexp, 3)
  check(tws_rgamma, pgamma, 0.1, scale = 3)
  check(tws_rbeta, pbeta, 2, 5)
  check(tws_rchisq, pchisq, 3)
  check(tws_rt, pt, 2.5)
  check(tws_rcauchy, pcauchy, 1, 2)
  expect_error(tws_rgamma(2, 1:2, method = "inversion"), "same shape")
})

test_that("plain arguments give what the same ones with a class give", {
  same <- function(draw, ...) {
    classed <- lapply(list(...), I)
    expect_identical(
      draw(..., streams = tws_streams(2)), do.call(draw, c(classed, list(streams = tws_streams(2))))
    )
  }
  same(tws_rnorm, 3.7, 1:3, c(1, 2, 3))
  same(tws_rbinom, 3, c(5L, 0L, 70L), 0.4)
  same(tws_rinteger, 2, -2^40, 2^31)
  same(tws_rpois, 4, c(1, 50))
  expect_identical(dim(tws_r2dtable(1, data.frame(a = 1:3), c(3, 3), tws_streams(2))[[1]]), 3:2)
  expect_error(tws_rWishart(1, 9, matrix(1, 2, 2), tws_streams(2)), "Sigma is not positive")
  expect_error(tws_rnorm(2, c(1L, NA), streams = tws_streams(2)), "`mean[2]` is NA", fixed = TRUE)
  expect_error(tws_rnorm(1, quote(stop("evaluated")), streams = tws_streams(2)), "must be numeric")
})
