# Writes src/Makevars, and the sources that the project's CMake files would generate, so that the
# package builds with R's toolchain alone. src/core holds the library's sources.
source("tools/sources.R")
setwd("src")
windows <- .Platform$OS.type == "windows" || nzchar(Sys.getenv("TWINSTREAM_FOR_WINDOWS"))
unlink("generated", recursive = TRUE)
dir.create("generated/twinstream", recursive = TRUE)

compiler <- system2(file.path(R.home("bin"), "R"), c("CMD", "config", "CC"), stdout = TRUE)

# Whether the compiler takes the flags and the code without a word.
compiles <- function(flags, code = "int probe;") {
  probe <- tempfile(fileext = ".c")
  writeLines(code, probe)
  said <- tempfile()
  words <- c(strsplit(compiler, " +")[[1]], flags, "-c", shQuote(probe), "-o", shQuote(tempfile()))
  system2(words[1], words[-1], stdout = said, stderr = said) == 0 && file.size(said) == 0
}

if_accepted <- function(flags) if (compiles(flags)) flags

# Each file that is included "in quotes" goes in its place, and only once if it has a guard.
seen <- character()
expand <- function(path) {
  path <- normalizePath(path)
  lines <- sub("#include <twinstream/[^>]*>", "", readLines(path))
  if (path %in% seen && any(grepl("^#ifndef [A-Z0-9_]+_H$", lines))) {
    return(character())
  }
  seen <<- c(seen, path)
  unlist(lapply(lines, function(line) {
    name <- sub('^#include "([^"]+)".*', "\\1", line)
    if (name == line) line else expand(file.path(dirname(path), name))
  }))
}

# Makes the files' text a C array, for OpenCL's compiler.
embed <- function(symbol, ...) {
  seen <<- character()
  bytes <- charToRaw(paste0(unlist(lapply(c(...), expand)), "\n", collapse = ""))
  ends <- ifelse(seq_along(bytes) %% 16 == 0, "\n", "")
  values <- paste0("'\\x", bytes, "',", ends, collapse = "")
  path <- file.path("generated", paste0(symbol, ".c"))
  writeLines(sprintf("const char %s[] = {\n%s0};", symbol, values), path)
  path
}

draw <- "generated/twinstream/draw.h"
distributions <- sort(Sys.glob("core/kernels/distributions/*.h"), method = "radix")
includes <- paste0('#include "../../', distributions, '"', collapse = "\n")
template <- readLines("core/include/twinstream/draw.h.in")
writeLines(sub("@TWINSTREAM_DRAW_INCLUDES@", includes, template), draw)

embedded <- c(
  embed(
    "tws_kernel_source", "core/include/twinstream/generators.h", draw, "core/kernels/library.h"
  ),
  embed("tws_entry_source", "core/src/opencl/entry.cl"),
  embed("tws_mixture_source", "core/src/models/mixture_kernel.c"),
  embed("tws_tempering_source", "core/include/twinstream/tempering.h"),
  embed("crossval_ridge_source", "core/src/crossval/ridge.c"),
  embed("crossval_digests", "core/src/crossval/digests.txt")
)

# Kernels are compiled for each instruction set and precision, with the flags of
# cmake/twinstream-kernels.cmake, and the library chooses among them as it runs.
isas <- list(scalar = NULL)
# On Windows GCC cannot align the stack for wide vectors, and yet it moves them as aligned.
unaligned <- if (windows && !compiles("", "#ifndef __clang__\n#error\n#endif")) {
  "-Wa,-muse-unaligned-vector-move"
}
if (R.version$arch == "x86_64" && !compiles(unaligned)) {
  stop("twinstream needs the assembler of Rtools 4.3 or later", call. = FALSE)
}
if (R.version$arch == "x86_64") {
  isas$avx2 <- c(
    "-DTWS_VECTOR_BITS=256 -mavx2 -mfma", unaligned,
    if_accepted("-mmove-max=256"), if_accepted("-mstore-max=256")
  )
  isas$avx512 <- c(
    "-DTWS_VECTOR_BITS=512 -mavx512f -mavx512dq -mavx512vl -mavx512bw -mfma", unaligned,
    if_accepted("-fschedule-insns -fsched-pressure")
  )
} else if (R.version$arch == "aarch64") {
  isas$neon <- "-DTWS_VECTOR_BITS=128"
}
kernel_flags <- c(
  "-O3 -fno-strict-aliasing -fno-tree-vectorize -fno-tree-slp-vectorize"
)
# GCC warns that an f64 vector, which spans two registers, has no fixed calling convention. No such
# vector leaves its file. The project's own build holds these files to every other warning.
isas[-1] <- lapply(isas[-1], c, "-w")
kernels <- file.path("core/src", c("cpu/kernels.c", "models/mixture_kernel.c", "crossval/ridge.c"))

# The last flags keep the arithmetic as written, and the package small.
rule <- function(source, variant = NULL, flags = NULL) {
  name <- paste(c(gsub("[/.]", "_", source), variant), collapse = "_")
  flags <- paste(c(flags, "-fno-fast-math -fno-math-errno -ffp-contract=off -g0"), collapse = " ")
  command <- sprintf("$(CC) $(ALL_CPPFLAGS) $(ALL_CFLAGS) %s -c %s -o $@", flags, source)
  sprintf("generated/%s.o: %s\n\t%s", name, source, command)
}

rules <- character()
for (source in kernels) {
  for (isa in names(isas)) {
    for (bits in c(64, 32)) {
      defines <- sprintf("-DTWS_ISA_NAME=%s -DTWS_REAL_BITS=%d", isa, bits)
      rules <- c(rules, rule(source, c(bits, isa), c(defines, isas[[isa]], kernel_flags)))
    }
  }
}
folders <- file.path("core/src", c("system", "host/*", "cpu", "opencl", "models", "crossval"))
unused <- c(kernels, "core/src/cpu/lapack.c", "core/src/opencl/absent.c")
sources <- c(Sys.glob("*.c"), setdiff(Sys.glob(file.path(folders, "*.c")), unused), embedded)
rules <- c(rules, vapply(sources, rule, ""))

writeLines(c(
  if (!grepl("-j", Sys.getenv("MAKEFLAGS"))) "MAKEFLAGS = -j2",
  "PKG_CPPFLAGS = -Icore -Icore/include -Icore/src -Igenerated \\",
  "  -DTWS_API= -DTWS_CONTRACTION=0 -DTWS_OPENCL_AT_RUN_TIME -D__USE_MINGW_ANSI_STDIO=1",
  "PKG_CFLAGS = $(SHLIB_OPENMP_CFLAGS) $(C_VISIBILITY)",
  paste("PKG_LIBS = $(SHLIB_OPENMP_CFLAGS) -pthread", if (!windows) "-ldl"),
  paste("OBJECTS =", paste(sub(":.*", "", rules), collapse = " \\\n  ")),
  "all: $(SHLIB)",
  rules
), if (windows) "Makevars.win" else "Makevars")
