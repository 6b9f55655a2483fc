# What a release offers stays. In interface.txt, lines may be added, and arguments at a line's end.
test_that("the interface is the committed one", {
  space <- asNamespace("twinstream")
  methods <- getNamespaceInfo(space, "S3methods")[, 3]
  names <- sort(c(getNamespaceExports(space), methods), method = "radix")
  lines <- vapply(names, function(name) {
    arguments <- formals(space[[name]])
    defaults <- vapply(arguments, deparse1, "")
    sprintf("%s(%s)", name, toString(paste0(names(arguments), sub("^(.)", " = \\1", defaults))))
  }, "")
  expect_identical(unname(lines), readLines(test_path("interface.txt")))
})
