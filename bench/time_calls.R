# Times pairs of R calls in turn. time_calls.py describes the arguments, the input and the output.

# In seconds. A run is long enough to have its share of the garbage collections.
shortest_run <- 0.03

timer_of <- function(call) {
  code <- sprintf("function(repeats) for (i in seq_len(repeats)) %s", call)
  loop <- compiler::cmpfun(eval(str2lang(code), globalenv()))
  seconds <- function(repeats) {
    start <- Sys.time()
    loop(repeats)
    as.numeric(Sys.time()) - as.numeric(start)
  }
  loop(1)
  repeats <- 1
  while (seconds(repeats) < shortest_run) repeats <- 2 * repeats
  function() 1e9 * seconds(repeats) / repeats
}

arguments <- commandArgs(TRUE)
invisible(eval(parse(text = arguments[2]), globalenv()))
for (fields in strsplit(readLines("stdin"), "\t")) {
  eval(parse(text = fields[1]), globalenv())
  timers <- rep(lapply(fields[-1], timer_of), as.integer(arguments[1]))
  cat(vapply(timers, function(timer) timer(), 0), "\n")
}
