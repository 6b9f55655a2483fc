\name{fisher.sim}
\alias{fisher.sim}
\alias{logfactSum}
\encoding{UTF-8}
\title{Fisher's exact test by simulation}
\description{
Tests a table of counts for independence, by simulating tables with its margins. \code{logfactSum}
is \code{sum(lfactorial(x))}.
}
\usage{
fisher.sim(x, N = 1e6, streams = NULL, Nglobal = getOption("clrng.Nglobal"),
    type = getOption("clrng.type"), returnStatistics = FALSE, verbose = FALSE,
    statistic = "fisher", conf.level = 0.95)
logfactSum(x, Nglobal = NULL)
}
\arguments{
  \item{x}{A table, matrix, \code{\link{vclMatrix}} or data frame of counts. A data frame may start
    with a column of labels, or have a row for each case, or for each cell with its count. A row or
    column labelled Total, Sum or All is dropped if it is the sum of the others.}
  \item{N}{How many tables to simulate. With clrng's streams it is rounded up to a multiple of
    \code{prod(Nglobal)}.}
  \item{streams}{From \code{\link{tws_streams}} or \code{\link{createStreamsGpu}}.}
  \item{Nglobal}{With clrng's streams, the first \code{prod(Nglobal)} are used.}
  \item{type, verbose}{Accepted for clrng's scripts, and not used.}
  \item{returnStatistics}{Whether to keep each simulated table's statistic.}
  \item{statistic}{\code{"fisher"} orders tables by their probability, and \code{"chisq"} by
    Pearson's statistic.}
  \item{conf.level}{Of the interval for the p-value.}
}
\value{
An \code{htest}, with
\item{p.value}{\code{(1 + counts) / (1 + simNum)}.}
\item{threshold, simNum, counts}{The observed statistic, the tables simulated, and those at least as
extreme.}
\item{std.error, p.conf.int}{Of the p-value.}
\item{exact.p.value}{What the p-value estimates, if the table is small enough to enumerate, or else
\code{NA}.}
\item{exact.less, exact.greater}{The one-sided p-values of a 2 by 2 table.}
\item{sim}{The statistics, if they were asked for.}
}
\examples{
fisher.sim(month, 1e5, tws_streams(seed = 1))
fisher.sim(table(mtcars$cyl, mtcars$am), 1e4)$exact.p.value
logfactSum(month)
}
