chain <- function(n) 1 * (abs(outer(1:n, 1:n, "-")) == 1)
laplacian <- function(w) diag(rowSums(w)) - w
expect_close <- function(found, truth) {
  testthat::expect_equal(found, truth, tolerance = 1e-9, ignore_attr = TRUE)
}

test_on_backends("a factor equals dense algebra", {
  a <- laplacian(kronecker(chain(6), diag(5)) + kronecker(diag(6), chain(5))) + diag(1:30)
  b <- matrix(sin(1:60), 30)
  factor <- tws_cholesky(a)
  expect_identical(factor$order, tws_ordering(a))
  expect_close(as.matrix(tws_lower(factor)), t(chol(a[factor$order, factor$order])))
  expect_close(as.matrix(tws_inverse(factor)), solve(a) * (a != 0))
  expect_close(solve(factor, b), solve(a, b))
  expect_close(tws_multiply(a[1:7, ], b[1:7, 1], TRUE), c(crossprod(a[1:7, ], b[1:7, 1])))
  tws_refill(factor, list(2 * a, diag(30)))
  expect_close(factor$logdet, c(determinant(2 * a)$modulus, 0))
  expect_error(tws_refill(factor, a + 1), "new pattern")
  expect_close(solve(factor, b[, 1]), cbind(solve(2 * a, b[, 1]), b[, 1]))
  expect_identical(solve(unserialize(serialize(factor, NULL)), b), solve(factor, b))
  expect_close(as.matrix(tws_lower(tws_cholesky(a, 30:1))), t(chol(a[30:1, 30:1])))
  expect_output(print(factor), "30 nodes")
  expect_output(print(tws_sparse(list(a, a))), "2 sets")
})

test_that("every class of Matrix and spam gives its own entries", {
  skip_if_not_installed("Matrix")
  skip_if_not_installed("spam")
  a <- laplacian(chain(5)) + diag(5)
  general <- methods::as(Matrix::Matrix(a, sparse = TRUE), "generalMatrix")
  unit <- Matrix::diagN2U(Matrix::tril(general))
  pattern <- methods::as(general, "nMatrix")
  for (x in list(general, Matrix::forceSymmetric(general, "L"), unit, general != 0, pattern)) {
    for (form in c("CsparseMatrix", "RsparseMatrix", "TsparseMatrix", "denseMatrix")) {
      expect_close(as.matrix(tws_sparse(methods::as(x, form))), 1 * as.matrix(x))
    }
  }
  for (x in list(Matrix::Diagonal(3), Matrix::Diagonal(x = 1:3), spam::as.spam(a[, -1]))) {
    expect_close(as.matrix(tws_sparse(x)), as.matrix(x))
  }
})

test_on_backends("real maps agree with spam", {
  skip_if_not_installed("spam")
  w <- spam::UScounties.storder
  q <- spam::diag.spam(c(w %*% rep(1, nrow(w))) + 0.1) - w
  b <- sin(seq_len(nrow(w)))
  field <- tws_gmrf(q, linear = b)
  expect_close(field$mean, spam::solve(q, b))
  expect_close(field$logdet, spam::determinant(q)$modulus)
  some <- c(1, 500, nrow(w))
  columns <- spam::solve(q, outer(seq_len(nrow(w)), some, "==") + 0)
  expect_close(tws_variances(field)[some], diag(columns[some, ]))
})

test_that("graphs come in every form, and names put values in order", {
  names <- c("a", "b", "c", "d")
  w <- matrix(0, 4, 4, dimnames = list(names, names))
  w[1:3, 1:3] <- chain(3)
  nb <- structure(list(2L, c(1L, 3L), 2L, 0L), class = "nb", region.id = names)
  listw <- list(neighbours = nb, weights = list(1, c(1, 1), 1, NULL))
  class(listw) <- c("listw", "nb")
  edges <- data.frame(from = c("a", "c", "d"), to = c("b", "b", NA))
  truth <- c(a = 5 / 9, b = 2 / 9, c = 5 / 9, d = 1)
  for (graph in list(w, nb, listw, edges, list(a = "b", b = c("a", "c"), c = "b", d = NULL))) {
    expect_equal(tws_variances(tws_gmrf("besag", graph)), truth)
  }
  bugs <- list(adj = c(2, 1, 3, 2), num = c(1, 2, 1, 0))
  expect_close(tws_variances(tws_gmrf("besag", bugs)), truth)
  edges <- data.frame(from = c(3, 1, 4), to = c(2, 2, 0), weight = 1)
  expect_warning(from_edges <- tws_gmrf("besag", edges), class = "tws_zero_neighbour")
  expect_close(tws_variances(from_edges), truth)
  expect_equal(tws_gmrf("besag", nb, scale = TRUE)$scales, c((50 / 729)^(1 / 3), 1))
  expect_identical(tws_gmrf("car", nb, rho = 0.5, mean = rev(truth))$mean, truth)
  expect_identical(tws_gmrf("car", nb, rho = 0.5, given = "c", values = 3)$mean[["c"]], 3)
  car <- function(..., graph = nb) tws_gmrf("car", graph, rho = 0.5, ...)$mean
  expect_equal(car(constraints = c(d = 2, a = 0, b = 0, c = 0), targets = 1)[["d"]], 0.5)
  expect_identical(car(values = c(d = 9))[["d"]], 9)
  design <- rbind(p = c(1, 0, 0, 0), q = c(0, 1, 0, 0))
  expect_identical(car(design = design, values = c(q = 7, p = 5))[1:2], c(a = 5, b = 7))
  expect_close(car(constraints = design, targets = c(q = 7, p = 5))[1:2], c(5, 7))
  expect_identical(car(mean = data.frame(m = rev(truth))), truth)
  expect_close(tws_gmrf(diag(3), mean = c("3" = 30, "1" = 10, "2" = 20))$mean, c(10, 20, 30))
  expect_error(car(given = c("a", "b"), values = c(b = 9, a = 7)), "another order")
  expect_error(car(mean = c(b = 1)), "there are 4 nodes")
  round <- data.frame(from = 1:3 * 1e5, to = 2:4 * 1e5)
  expect_close(car(graph = round, mean = stats::setNames(4:1, 4:1 * 1e5)), 1:4)
  expect_identical(car(graph = round, given = 3e5, values = 9)[[3]], 9)
  expect_close(car(graph = round / 1e5, mean = stats::setNames(4:1, 4:1)), 1:4)
  expect_warning(car(graph = round / 1e5 + 1, given = 3, values = 9), "taken as positions")
  expect_error(tws_gmrf("car", nb, rho = 0.5, mean = c(a = 1, b = 1, c = 1, e = 1)), "but not 'd'")
  listw$weights[[2]] <- c(0.5, 0.5)
  expect_error(tws_gmrf("besag", listw), "style \"B\"")
  expect_error(tws_gmrf("besag", list(a = "b", b = NULL)), "'b' does not have 'a'")
  expect_error(tws_gmrf(laplacian(chain(4))), "`sum_to_zero`")
})

test_on_backends("a field with data and a constraint equals dense algebra", {
  q <- laplacian(chain(8))
  h <- diag(8)[c(2, 7), ]
  plane <- qr.Q(qr(c(0, rep(1, 7))), complete = TRUE)[, -1]
  inner <- crossprod(plane, (q + crossprod(h) / 0.3) %*% plane)
  covariance <- plane %*% solve(inner, t(plane))
  field <- tws_gmrf(q, given = c(2, 7), values = c(1, -2), nugget = 0.3, sum_to_zero = 2:8)
  expect_close(field$mean, c(covariance %*% crossprod(h, c(1, -2))) / 0.3)
  expect_close(tcrossprod(tws_transform(field, diag(8)) - field$mean), covariance)
  x <- tws_rgmrf(field, 3, tws_streams(1))
  expect_identical(x, simulate(field, 3, seed = 1))
  inside <- crossprod(plane, x - field$mean)
  forms <- colSums(inside * (inner %*% inside))
  expect_close(tws_logpdf(field, x), (log(det(inner)) - 7 * log(2 * pi) - forms) / 2)
  through <- tws_gmrf(q, design = h, values = c(1, -2), nugget = 0.3, sum_to_zero = 2:8)
  expect_identical(through$mean, field$mean)
})

test_that("updates and sets survive saving", {
  field <- tws_gmrf("ar1", grid = 6, rho = 0.2, linear = 1:6)
  tws_update(field, rho = c(0.5, 0.9))
  tws_update(field, mean = 3)
  expect_error(tws_update(field, rho = 1), "between -1 and 1")
  expect_close(tws_variances(field), matrix(1 / (1 - c(0.5, 0.9)^2), 6, 2, TRUE))
  x <- tws_rgmrf(field, 4, tws_streams(1))
  expect_identical(dim(tws_logpdf(field, x)), c(4L, 2L))
  expect_error(tws_logpdf(field, x[, 1, ]), "a draw for each set")
  expect_identical(tws_rgmrf(unserialize(serialize(field, NULL)), 4, tws_streams(1)), x)
  expect_identical(dim(as.matrix(tws_precision(field))), c(6L, 6L, 2L))
  expect_output(print(field), "ar1, 6 nodes, rank 6, 2 sets")
})

test_that("a grid's fields are maps, and equal the command's", {
  matern <- function(...) tws_gmrf("matern", grid = c(5, 7), shape = 1, range = 10, ...)
  field <- matern(given = cbind(x = 6, y = 4), values = 2)
  expect_identical(field$mean[1, 7], 2)
  expect_identical(matern(values = ifelse(field$mean == 2, 2, NA))$mean, field$mean)
  x <- tws_rgmrf(field, 2, tws_streams(1))
  expect_true(all(is.finite(tws_logpdf(field, x))))
  expect_error(tws_logpdf(field, c(x[, , 1])), "5 x 7")
  prior <- tws_gmrf("matern", grid = c(5, 7), shape = 1, range = 20)
  tws_update(prior, range = 10)
  expect_identical(
    c(t(tws_rgmrf(prior, streams = tws_streams(1)))),
    command_values("gmrf matern --grid 5x7 shape=1 range=10 --seed 1")
  )
})
