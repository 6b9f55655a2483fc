# The project's CI names an OpenCL DEVICE, the BUILD with the command, and asks for the LONG tests.
device <- Sys.getenv("DEVICE")
backends <- c("cpu", device[nzchar(device)])

# testthat uses R's generator, which would bring the warning about set.seed().
tws_set_seed(NULL)

# Many tests repeat the default seed on purpose.
tws_streams <- function(...) suppressWarnings(twinstream::tws_streams(...), "tws_repeated_seed")

with_option <- function(values, code) {
  old <- options(values)
  on.exit(options(old))
  code
}

test_on_backends <- function(name, code) {
  code <- substitute(code)
  place <- parent.frame()
  for (backend in backends) {
    test <- bquote(testthat::test_that(.(paste(name, "on", backend)), .(code)))
    with_option(list(twinstream.backend = backend), eval(test, place))
  }
}

command <- function(...) {
  build <- Sys.getenv("BUILD")
  testthat::skip_if(!nzchar(build), "the command is not built")
  lines <- system2(
    file.path(build, "twinstream"), c(..., "--backend cpu"), stdout = TRUE, stderr = FALSE
  )
  stopifnot(is.null(attr(lines, "status")))
  lines
}

# R's reading of 17 digits can be off in the last bit, so values come as bytes.
command_values <- function(...) {
  file <- tempfile()
  command(..., "--format raw -o", file)
  readBin(file, "double", file.size(file) / 8)
}

command_number <- function(key, ...) {
  as.numeric(
    sub(sprintf('.*"%s": ?([^,}]+).*', key), "\\1", paste(command(..., "--json"), collapse = ""))
  )
}

as_file <- function(frame) {
  file <- tempfile(fileext = ".csv")
  utils::write.csv(frame, file, row.names = FALSE)
  file
}

get_meuse <- function() {
  testthat::skip_if_not_installed("sp")
  get(utils::data("meuse", package = "sp", envir = environment()))
}
