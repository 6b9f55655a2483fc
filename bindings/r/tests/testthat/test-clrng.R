# The calls and numbers of Xu, Brown and L'Ecuyer, "A tool set for random number generation on GPUs
# in R".
long <- nzchar(Sys.getenv("LONG"))

test_on_backends("the paper's streams and sixteen draws come out", {
  setBaseCreator(rep(12345, 6))
  states <- createStreamsCpu(4)
  printed <- cbind(
    12345,
    c(336690377, 597094797, 1245771585, 85196284, 523477687, 2094976052),
    c(502033783, 1322587635, 1964121530, 1949818481, 1607232546, 1462898381),
    c(739421137, 1475938232, 730262207, 1630192198, 324551134, 795289868)
  )
  expect_equal(unname(t(states)), rbind(printed, printed), tolerance = 0)
  expect_identical(colnames(states)[c(1, 12)], c("current.g1.1", "initial.g2.3"))
  streams <- vclMatrix(states)
  uniforms <- as.vector(runifGpu(n = 8, streams = streams, Nglobal = c(2, 2)))
  expect_equal(round(uniforms, 3), c(0.735, 0.842, 0.614, 0.216, 0.110, 0.870, 0.649, 0.170))
  waits <- as.matrix(rexpGpu(c(2, 4), rate = 1, streams, Nglobal = c(2, 2), type = "double"))
  expect_equal(
    round(waits, c(2, 2, rep(3, 6))),
    rbind(c(1.00, 0.689, 2.218, 1.167), c(1.48, 1.205, 0.406, 0.241))
  )
})

test_on_backends("a script repeats, and streams are saved and restored", {
  script <- function() {
    setBaseCreator(c(11, 22, 33, 44, 55, 66))
    rbind(
      as.vector(rexpGpu(n = 6, streams = createStreamsGpu(8), Nglobal = c(4, 2))),
      as.vector(rnormGpu(n = 6, streams = createStreamsGpu(4), Nglobal = c(2, 2))),
      as.vector(runifGpu(n = 6, streams = createStreamsGpu(4), Nglobal = c(2, 2)))
    )
  }
  expect_identical(script(), script())
  streams <- createStreamsGpu(4)
  expect_identical(unname(streams[1, ]), unname(as.matrix(tws_streams(1:6 * 11, 17))[17, ]))
  normals <- function(own) as.matrix(rnormGpu(n = 6, streams = own, Nglobal = c(2, 2)))
  first <- normals(streams)
  files <- tempfile(c("matrix", "whole"))
  saveRDS(as.matrix(streams), files[1])
  saveRDS(streams, files[2])
  second <- normals(streams)
  expect_false(any(first == second))
  expect_identical(normals(vclMatrix(readRDS(files[1]))), second)
  expect_identical(normals(readRDS(files[2])), second)
  setBaseCreator()
  ours <- as.vector(t(as.matrix(rnormGpu(c(20, 11)))))
  expect_identical(ours, command_values("sample normal --size 20x11 --streams 16x8"))
})

test_on_backends("the paper's Fisher tests agree within their sampling error", {
  streams <- createStreamsGpu(n = 256 * 64)
  test <- function(x, n) {
    fisher.sim(
      vclMatrix(x, type = "integer"), n, streams = streams, type = "double",
      returnStatistics = TRUE, Nglobal = c(256, 64)
    )
  }
  expect_near_paper <- function(found, threshold, replicates, count) {
    expect_identical(
      round(unlist(found[c("threshold", "simNum")])), c(threshold = threshold, simNum = replicates)
    )
    expect_gt(prop.test(c(found$counts, count), c(replicates, replicates))$p.value, 0.001)
    expect_equal(sum(found$sim <= found$threshold + 1e-9), found$counts)
  }
  expect_near_paper(test(month, 1e6), -47955, 1015808, 409429)
  skip_if_not(long)
  expect_near_paper(test(week, 1e7), -54990, 10010624, 1350)
})

swiss <- rbind(
  c(shape = 1.25, range = 50000, variance = 1.5, anisoRatio = 1, anisoAngleRadians = 0),
  c(2.15, 60000, 2, 4, pi / 7), c(0.6, 30000, 2, 2, pi / 5), c(3, 30000, 2, 2, pi / 7)
)

test_on_backends("the four Swiss fields are the library's", {
  skip_if_not_installed("terra")
  sizes <- if (long) c(57, 90) else c(6, 9)
  n <- prod(sizes)
  raster <- terra::rast(
    nrows = sizes[1], ncols = sizes[2], extent = terra::ext(0, 3870 * sizes[2], 0, 3870 * sizes[1]),
    crs = ""
  )
  covariances <- maternBatch(swiss, raster, Nglobal = c(128, 64), Nlocal = c(16, 4))
  expect_equal(dim(covariances), c(4 * n, n))
  diagonals <- cholBatch(covariances, Nglobal = c(128, 8), Nlocal = c(32, 8), NlocalCache = 800)
  expect_equal(dim(diagonals), c(4, n))
  z <- t(matrix(tws_rnorm(2 * n, streams = tws_streams()), 2, byrow = TRUE))
  fields <- vclMatrix(0, 4 * n, 2)
  multiplyLowerDiagonalBatch(
    covariances, diagonals, vclMatrix(z), fields, diagIsOne = TRUE, transformD = "sqrt"
  )
  for (set in if (long) 3 else 1:4) {
    model <- tws_matern(
      swiss[set, 1], swiss[set, 2], swiss[set, 3], 0, 1 / swiss[set, 4], swiss[set, 5]
    )
    expected <- tws_field(model, as.matrix(tws_grid(sizes, 3870)), 2, tws_streams())
    expect_equal(fields[(set - 1) * n + 1:n, ], expected, tolerance = 1e-6)
  }
  expect_true(all(abs(as.vector(fields)) < 6 * sqrt(2)) && sd(fields) > 0.5)
})

test_on_backends("batches are R's algebra", {
  param <- cbind(shape = 0.5, range = c(2, 5), nugget = 0.5, anisoRatio = 4, anisoAngleDegrees = 90)
  points <- cbind(c(0, 1, 0), c(0, 0, 1))
  for (type in c("double", "float")) {
    a <- vclMatrix(0, 6, 3, type = type)
    maternBatch(param, points, a)
    second <- a[4:6, ]
    # Turned by a right angle, it is x that the ratio divides.
    expect_equal(second[1, ], c(1.5, exp(-2 * c(1 / 4, 1) / 5)), tolerance = 1e-6)
    d <- cholBatch(a, vclMatrix(0, 2, 3, type = type))
    expect_equal(a[4:6, ] %*% diag(d[2, ]) %*% t(a[4:6, ]), second, tolerance = 1e-6)
  }
  l <- matrix(1:18, 6)
  lower <- l[4:6, ] * lower.tri(diag(3), TRUE)
  d <- rbind(1:3, c(2, -1, 5))
  expect_equal(
    multiplyLowerDiagonalBatch(l, d, points, diagIsOne = FALSE)[4:6, ], lower %*% (d[2, ] * points)
  )
  diag(lower) <- 1
  expect_equal(multiplyLowerDiagonalBatch(l, d, l)[4:6, ], lower %*% (d[2, ] * l[4:6, ]))
})

test_on_backends("types, shapes and the Q-Q plot are clrng's", {
  expect_identical(
    lapply(list(rnormGpu(5), runifGpu(5), rexpGpu(c(2, 3))), dim), list(c(1L, 5L), c(5L, 1L), 2:3)
  )
  states <- createStreamsCpu()
  words <- as.vector(runifGpu(9, vclMatrix(states), type = "integer"))
  expect_type(words, "integer")
  expect_identical(words / 2^31, as.vector(runifGpu(9, vclMatrix(states))))
  expect_equal(
    words / 2^31, as.vector(runifGpu(9, vclMatrix(states), type = "float")), tolerance = 1e-6
  )
  pdf(NULL)
  on.exit(dev.off())
  expect_equal(qqnormGpu(c(rivers, NA), Nglobal = c(2, 2)), qqnorm(c(rivers, NA)))
  expect_equal(qqnormGpu(1:3, mu = 5, sigma = 2, lower.tail = 0)$x, qnorm(ppoints(3), 5, 2, FALSE))
})

test_that("clrng's calls refuse what they cannot do, and change nothing", {
  streams <- createStreamsGpu(4)
  before <- as.matrix(streams)
  expect_error(runifGpu(4, streams), "`streams` has 4 rows, and `Nglobal` needs 128")
  expect_error(runifGpu(4, before, c(2, 2)), "`streams` must be a vclMatrix")
  expect_error(runifGpu(NA, streams, c(2, 2)), "`n` is NA")
  expect_error(rnormGpu(4, streams, c(4, 1)), "even")
  expect_error(setBaseCreator(0), "seed")
  expect_identical(as.matrix(streams), before)
  a <- vclMatrix(rbind(1:2, 2:1), "double")
  expect_error(cholBatch(a), "positive definite")
  expect_error(cholBatch(a, Astartend = c(0, 1, 0, 1)), "`Astartend` is not supported")
  expect_equal(as.matrix(a), rbind(1:2, 2:1))
})
