library(testthat)
library(twinstream)

test_check("twinstream")
