# What the package keeps: open contexts, the library's tables, and the default streams.
kept <- new.env()

.onLoad <- function(libname, pkgname) {
  kept$process <- Sys.getpid()
  .Call(C_keep_defaults_in, kept)
  kept$generators <- .Call(C_generators, NULL)
  kept$families <- .Call(C_families, NULL)
  kept$fit_bits <- unlist(.Call(C_fit_parameters, NULL))
  kept$creator <- list(seed = kept$generators$mrg31k3p, position = 0)
  usual <- list(clrng.Nglobal = c(16, 8), clrng.type = "double")
  options(usual[!names(usual) %in% names(options())])
}
