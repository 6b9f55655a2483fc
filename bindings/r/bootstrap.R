# pkgbuild runs this before it builds the package.
source("tools/sources.R")
