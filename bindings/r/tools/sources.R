# The library's sources belong in src/core. In a checkout those are links, which Windows turns into
# small text files. This script then puts copies in their place.
# configure.R and bootstrap.R run it.
for (folder in c("include", "kernels", "src")) {
  original <- file.path("../..", folder)
  own <- file.path("src/core", folder)
  is_linked <- normalizePath(own, mustWork = FALSE) == normalizePath(original, mustWork = FALSE)
  if (file.exists("../../include/twinstream/twinstream.h") && !is_linked) {
    unlink(own, recursive = TRUE)
    dir.create("src/core", showWarnings = FALSE)
    file.copy(original, "src/core", recursive = TRUE)
  }
  if (!dir.exists(own)) {
    stop(
      "the library's sources are missing; give remotes `build = FALSE`, or run bootstrap.R in ",
      "bindings/r before R CMD build",
      call. = FALSE
    )
  }
}
