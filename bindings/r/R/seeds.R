# From each form of a seed to the words of a generator's state.

generator_number <- function(generator) {
  name <- tolower(as_string(generator, "generator"))
  choice_number(sub("^l'ecuyer-cmrg$", "mrg32k3a", name), "generator", names(kept$generators))
}

seed_words <- function(seed, generator) {
  if (is.null(seed)) {
    return(kept$generators[[generator + 1]])
  }
  if (identical(seed, "random")) {
    key <- toString(floor(2^30 * stats::runif(5)))
    return(.Call(C_seed_hash, list(generator = generator, key = key))$state)
  }
  # MRG32k3a takes what set.seed does, and R shows large words as negative.
  signed <- length(seed) > 1 || names(kept$generators)[generator + 1] == "mrg32k3a"
  seed <- as_wholes(seed, "seed", if (signed) -2^31 else 0)
  .Call(C_seed_state, list(generator = generator, seed = seed))$state
}

is_worker <- function() {
  Sys.getpid() != kept$process || any(grepl(".workRSOCK", commandArgs(), fixed = TRUE))
}

# A forked worker ends before R shows the warnings that it has put off.
at_once <- function(code) {
  old <- if (is_worker() && getOption("warn") == 0) options(warn = 1)
  on.exit(options(old))
  code
}

# Counts a set that was given no seed, and warns if that set repeats another.
review_default_seed <- function(generator) {
  earlier <- sum(kept$unseeded_generators == generator)
  kept$unseeded_generators <- c(kept$unseeded_generators, generator)
  at_once(
    .Call(C_default_seed_review, list(earlier = as.double(earlier), in_worker = is_worker() + 0))
  )
}
