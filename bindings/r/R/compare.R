# Comparing two arrays bit for bit.

tws_compare <- function(a, b) {
  pair <- list(a = a, b = b)
  for (name in names(pair)) {
    if (is.data.frame(pair[[name]]) || inherits(pair[[name]], "vclMatrix")) {
      pair[[name]] <- as.matrix(pair[[name]])
    }
    if (!is.numeric(pair[[name]])) {
      refuse("`%s` must be numeric, not %s", name, class(pair[[name]])[1])
    }
  }
  kinds <- vapply(pair, function(x) paste(paste(dim(as.array(x)), collapse = " x "), typeof(x)), "")
  if (kinds[1] != kinds[2]) {
    return(list(equal = FALSE, reason = sprintf("a is %s, and b is %s", kinds[1], kinds[2])))
  }
  found <- .Call(C_compare, c(pair, context = open_backend("cpu")))
  if (found$mismatches == 0) {
    return(list(equal = TRUE, mismatches = 0))
  }
  reason <- sprintf(
    "%.0f of %.0f values differ, by up to %.0f ulps; the first is number %.0f: %.17g and %.17g",
    found$mismatches, length(pair$a), found$most_ulps, found$first, pair$a[found$first],
    pair$b[found$first]
  )
  c(list(equal = FALSE, reason = reason), found)
}
