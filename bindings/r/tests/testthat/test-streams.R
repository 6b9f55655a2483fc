test_that("MRG32k3a is R's, whose own seed is left alone", {
  old <- RNGkind("L'Ecuyer-CMRG")
  on.exit(RNGkind(old[1]))
  set.seed(-5)
  seed <- .Random.seed
  ours <- lapply(
    list(-5, seed), function(from) tws_runif(3, streams = tws_streams(from, 1, "mrg32k3a"))
  )
  second <- as.matrix(tws_streams(-5, 2, "mrg32k3a"))[2, 1:6]
  expect_identical(.Random.seed, seed)
  expect_equal(ours, rep(list(runif(3)), 2), tolerance = 1e-15)
  expect_equal(unname(second), parallel::nextRNGStream(seed)[-1] %% 2^32)
})

test_on_backends("streams move", {
  s <- tws_streams(5, 1)
  words <- tws_rbits(40, s)
  expect_identical(tws_rbits(1, tws_advance(s, -5)), words[36])
  expect_identical(tws_rbits(1, tws_jump(tws_rewind(s), 3, 3)), words[25])
  first <- tws_rbits(1, tws_next_substream(tws_seek_substream(s, 1)))
  expect_identical(tws_rbits(1, tws_rewind_substream(s)), first)
  expect_identical(tws_rbits(1, tws_jump(tws_rewind(s), 2, 72)), first)
})

test_on_backends("spawned streams never overlap", {
  s <- tws_streams(1, 4)
  children <- tws_spawn(s, 2)
  family <- c(list(s), children, tws_spawn(children[[1]], 1), tws_spawn(s, 1, 2))
  expect_identical(do.call(rbind, lapply(family, as.matrix)), as.matrix(tws_streams(1, 18)))
  expect_error(tws_spawn(tws_copy(children[[1]]), 1), "cannot spawn")
})

test_on_backends("streams survive saving, whenever it is done", {
  s <- tws_streams(2, 6, "philox")
  file <- tempfile()
  for (version in c(3, 2, 3)) {
    tws_rnorm(7, streams = s)
    tws_spawn(s, 1)
    saveRDS(s, file, version = version)
    twins <- list(readRDS(file), tws_copy(readRDS(file), "cpu"))
    tws_save(s, file)
    twins[[3]] <- tws_load(file)
    sequel <- function(own) {
      c(tws_runif(9, streams = own), tws_runif(9, streams = tws_spawn(own, 1)[[1]]))
    }
    expect_identical(lapply(twins, sequel), rep(list(sequel(s)), 3))
  }
  expect_identical(as.matrix(tws_import(as.matrix(s), "philox")), as.matrix(s))
  expect_error(tws_import(as.matrix(s)), "streams of philox")
  tws_save(s, file)
  expect_identical(
    command_values("sample uniform --size 9 --state", file), tws_runif(9, streams = s)
  )
  expect_identical(as.matrix(tws_load(file)), as.matrix(s))
  writeBin(readBin(file, "raw", 100), file)
  expect_error(tws_load(file), "cut short")
})

test_that("objects of version 1 still open", {
  saved <- readRDS(test_path("version-1.rds"))
  expect_identical(
    tws_runif(3, streams = saved$streams), tws_runif(7, streams = tws_streams(7, 2))[5:7]
  )
  again <- tws_fit(mpg ~ factor(am), mtcars, ~ wt + qsec, shape = 0.5)
  expect_identical(predict(saved$fit, mtcars), predict(again, mtcars))
  expect_identical(confint(saved$fit), confint(again))
  fresh <- tws_embed(tws_matern(0.5, 3), tws_grid(c(4, 5)), tws_streams(7, 2))
  expect_identical(simulate(saved$embedding), simulate(fresh))
  expect_identical(as.matrix(saved$matrix), matrix(1:6, 2))
  saved$fit$version <- 2
  expect_error(predict(saved$fit), "later twinstream")
})

test_that("an embedding of version 1 keeps its vertical ratio", {
  saved <- readRDS(test_path("version-1.embedding.rds"))
  expect_identical(simulate(saved$embedding), saved$draws)
})

test_that("streams go to workers", {
  s <- tws_streams(1, backend = "cpu", threads = 2)
  tws_rnorm(1e6, streams = s)
  children <- tws_spawn(s, 2)
  work <- function(own) sum(twinstream::tws_rnorm(1e6, streams = own))
  forked <- parallel::mclapply(children, work, mc.cores = 2)
  cluster <- parallel::makeCluster(1)
  on.exit(parallel::stopCluster(cluster))
  environment(work) <- globalenv()
  expect_identical(parallel::clusterApply(cluster, children, work), forked)
  expect_identical(lapply(children, work), forked)

  unseeded <- function(i) twinstream::tws_runif(1)
  environment(unseeded) <- globalenv()
  expect_length(unique(parallel::mclapply(1:2, unseeded, mc.cores = 2)), 2)
  after_seeding <- function(seed) {
    parallel::clusterSetRNGStream(cluster, seed)
    parallel::parSapply(cluster, 1:2, unseeded)
  }
  first <- after_seeding(1)
  expect_length(unique(c(first, after_seeding(2))), 4)
  expect_identical(after_seeding(1), first)
})

test_that("a split depends on its key alone, as in the command", {
  parent <- tws_streams(5)
  tws_runif(3, streams = parent)
  expect_identical(
    tws_runif(3, streams = tws_split(tws_split(parent, 1e5), "chain")),
    command_values("sample uniform --seed 5 --split 100000,chain --size 3")
  )
})

test_that("set.seed governs a random seed", {
  drawn <- function(seed) {
    set.seed(seed)
    replicate(2, tws_seed(tws_streams("random", 2)), simplify = FALSE)
  }
  expect_identical(drawn(1), drawn(1))
  expect_length(unique(c(drawn(1), drawn(2))), 4)
})

test_that("the default streams follow tws_set_seed, and warn once of set.seed", {
  tws_set_seed(7)
  expect_identical(tws_runif(3), tws_runif(3, streams = tws_streams(7)))
  script <- "library(twinstream); f <- function() tryCatch({tws_runif(1); 0}, warning = \\(w) 1)
    quiet <- f(); set.seed(1); cat(quiet, f(), f())"
  rscript <- file.path(R.home("bin"), "Rscript")
  expect_identical(system2(rscript, "-", input = script, stdout = TRUE), "0 1 0")
})

test_that("a forked worker refuses OpenCL", {
  skip_if(!nzchar(device), "no OpenCL device was named")
  s <- tws_streams(count = 2, backend = device)
  jobs <- list(function() tws_runif(1, streams = s), function() tws_streams(backend = device))
  errors <- parallel::mclapply(
    jobs, function(job) tryCatch(job(), error = conditionMessage), mc.cores = 2
  )
  expect_match(unlist(errors), "forked")
})

test_on_backends("progress is reported, and an interrupt moves no stream", {
  s <- tws_streams()
  seen <- NULL
  watching <- function(watcher, n) {
    with_option(list(twinstream.progress = watcher), fisher.sim(month, n, s))
  }
  watching(function(fraction) seen <<- c(seen, fraction), 2e5)
  expect_true(!is.unsorted(seen) && seen[length(seen)] == 1)
  before <- as.matrix(s)
  expect_error(watching(function(fraction) stop("enough"), 1e12), "enough")
  expect_error(watching(function(fraction) tws_runif(1, streams = s), 1e12), "progress function")
  interrupt <- function(fraction) tools::pskill(Sys.getpid(), tools::SIGINT)
  expect_identical(tryCatch(watching(interrupt, 1e12), interrupt = function(e) "caught"), "caught")
  expect_identical(as.matrix(s), before)
})

test_that("bad streams are refused", {
  expect_error(tws_streams(NA), "`seed` is NA")
  expect_error(tws_streams(-1), "`seed` is -1")
  expect_error(tws_streams(1:2), "seed has 2 values")
  expect_error(tws_streams(count = -1), "`count` is -1")
  expect_error(tws_streams(generator = "twister"), "`generator`")
  expect_error(tws_streams(backend = "gpu"), "backend is 'gpu'")
  expect_error(tws_load(tempfile()), "`file`")
})

test_that("loaded and imported siblings have their own children", {
  loaded <- function(streams) {
    file <- tempfile()
    tws_save(streams, file)
    tws_load(file)
  }
  for (restore in list(loaded, function(streams) tws_import(as.matrix(streams)))) {
    siblings <- tws_spawn(tws_streams(5, 2), 3)
    family <- c(siblings, unlist(lapply(siblings, function(each) tws_spawn(restore(each), 2))))
    expect_length(unique(lapply(family, function(each) tws_runif(1, streams = each))), 9)
  }
})

test_that("a repeat of the default seed gets a warning, as does a base seed of one number", {
  expect_warning(twinstream::tws_streams(), 'seed="random"', class = "tws_repeated_seed")
  expect_silent(twinstream::tws_streams(1))
  expect_warning(setBaseCreator(2), "correlated")
  expect_identical(unname(createStreamsCpu(1)[1, 1:6]), rep(2L, 6))
  expect_silent(setBaseCreator())
})

test_that("futures draw different numbers, which follow the seed", {
  skip_if_not_installed("future")
  old <- future::plan(future::multisession, workers = 2)
  on.exit(future::plan(old))
  drawn <- function(seed) {
    set.seed(seed)
    future::value(lapply(1:4, function(i) future::future(twinstream::tws_runif(1), seed = TRUE)))
  }
  expect_length(unique(c(drawn(1), drawn(2))), 8)
  expect_identical(drawn(1), drawn(1))
})

test_that("another package's threads work in a forked worker", {
  skip_on_os("windows")
  skip_if_not_installed("mgcv")
  script <- "x <- twinstream::tws_rnorm(1e6, streams = twinstream::tws_streams(1, threads = 2))
    d <- data.frame(x = x[1:999], y = x[1:999 + 999])
    fit <- function(i) nobs(mgcv::bam(y ~ s(x), data = d, discrete = TRUE, nthreads = 2))
    cat(unlist(parallel::mclapply(1:2, fit, mc.cores = 2)))"
  rscript <- file.path(R.home("bin"), "Rscript")
  expect_identical(system2(rscript, "-", input = script, stdout = TRUE, timeout = 120), "999 999")
})

test_that("workers are warned of streams that they share", {
  skip_on_os("windows")
  said <- function(code) {
    parallel::mccollect(parallel::mcparallel(tryCatch(code, warning = conditionMessage)))[[1]]
  }
  expect_match(said(tws_streams(c(10407, 1:6), generator = "mrg32k3a")), "overlap")
  expect_match(said(createStreamsCpu(2)), "same streams")
  expect_match(said(tws_set_seed(NULL)), "every worker")
})
