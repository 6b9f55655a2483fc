# The calls of gpuBatchMatrix with which clrng's scripts draw fields. Batches are stacked by row.

tuning_names <- c(
  "Nglobal", "Nlocal", "NlocalCache", "workgroupSize", "localSize", "numbatchD", "verbose"
)

# Tuning changes no result. Any other argument, such as one that selects a block, would.
ignore_tuning <- function(...) {
  other <- setdiff(...names(), c(tuning_names, "", NA))
  if (length(other)) refuse("`%s` is not supported", other[1])
}

real_type_of <- function(x, name) {
  if (x$type == "integer") refuse("`%s` must be of type \"double\" or \"float\"", name)
  real_type(x$type)
}

# The library's sets, as columns.
matern_sets <- function(param) {
  param <- as_numbers(param, "param", -Inf, Inf)
  if (!is.matrix(param)) param <- t(param)
  known <- c(
    "shape", "range", "variance", "nugget", "anisoRatio", "anisoAngleRadians", "anisoAngleDegrees"
  )
  if (!all(known[1:2] %in% colnames(param))) refuse("`param` needs the columns 'shape' and 'range'")
  other <- setdiff(colnames(param), known)
  if (length(other)) {
    warning(sprintf("the column '%s' of `param` is not used", other[1]), call. = FALSE)
  }
  column <- function(name, usual) if (name %in% colnames(param)) param[, name] else usual
  from_degrees <- column("anisoAngleDegrees", NA) * pi / 180
  angle <- column("anisoAngleRadians", if (anyNA(from_degrees)) 0 else from_degrees)
  if (any(abs(angle - from_degrees) > 1e-3, na.rm = TRUE)) {
    refuse("`param` has other angles in 'anisoAngleRadians' than in 'anisoAngleDegrees'")
  }
  # That package divides by the ratio, where the library multiplies.
  rbind(
    param[, "shape"], param[, "range"], column("variance", 1), column("nugget", 0),
    1 / column("anisoRatio", 1), angle
  )
}

maternBatch <- function(param, coords, var = NULL, ..., type = getOption("clrng.type")) {
  ignore_tuning(...)
  if (inherits(coords, c("SpatRaster", "Raster"))) {
    raster <- terra::rast(coords)
    coords <- terra::xyFromCell(raster, seq_len(terra::ncell(raster)))
  }
  job <- list(sets = matern_sets(param), points = as_sites(coords, "coords"))
  job$task <- field_tasks[["covariance"]]
  sizes <- nrow(job$points$coordinates) * c(ncol(job$sets), 1)
  if (!is.null(var)) require_vcl(var, "var", sizes)
  job$type <- if (is.null(var)) real_type(type) else real_type_of(var, "var")
  values <- .Call(C_field_run, c(job, context = open_backend()))$values
  result <- set_vcl(var, values, sizes, vcl_types[job$type + 1])
  if (is.null(var)) result else invisible(result)
}

batch_job <- function(x, name) {
  if (!length(x) || nrow(x) %% ncol(x) != 0) {
    refuse("`%s` must be square matrices, stacked by row", name)
  }
  list(
    order = ncol(x), sets = nrow(x) / ncol(x), type = real_type_of(x, name),
    context = open_backend()
  )
}

cholBatch <- function(A, D = NULL, ...) {
  ignore_tuning(...)
  job <- batch_job(require_vcl(A, "A"), "A")
  if (!is.null(D)) require_vcl(D, "D", c(job$sets, job$order))
  found <- .Call(C_ldl_factor, c(job, list(a = A$values)))
  A$values <- found$l
  result <- set_vcl(D, found$d, c(job$sets, job$order), A$type)
  if (is.null(D)) result else invisible(result)
}

multiplyLowerDiagonalBatch <- function(L, D, B, output = NULL, diagIsOne = TRUE,
                                       transformD = "none", ...) {
  ignore_tuning(...)
  L <- as_vcl(L, "L")
  job <- batch_job(L, "L")
  d <- require_vcl(as_vcl(D, "D"), "D", c(job$sets, job$order))$values
  B <- as_vcl(B, "B")
  if (!nrow(B) %in% dim(L) || !ncol(B)) refuse("`B` must have %d or %d rows", ncol(L), nrow(L))
  if (!is.null(output)) require_vcl(output, "output", c(nrow(L), ncol(B)))
  job <- c(job, list(
    l = L$values, d = d, z = B$values, columns = ncol(B), unit = as_flag(diagIsOne, "diagIsOne")
  ))
  if (is.null(transformD) || choice_number(transformD, "transformD", c("sqrt", "none", "")) > 0) {
    # The library takes the root of its diagonal, so this one goes into B.
    job$z <- job$z * rep(d, each = ncol(B))
    job$d <- rep(1, job$order)
  }
  result <- set_vcl(output, .Call(C_ldl_multiply, job)$values, c(nrow(L), ncol(B)), L$type)
  if (is.null(output)) result else invisible(result)
}
