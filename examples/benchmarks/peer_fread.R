# Prints the seconds that data.table takes to load some columns, leaving out R's start-up.
# usage: Rscript peer_fread.R FILE THREADS NAME,NAME,...
arguments <- commandArgs(trailingOnly = TRUE)
columns <- strsplit(arguments[3], ",", fixed = TRUE)[[1]]
library(data.table)
seconds <- system.time(
  trips <- fread(file = arguments[1], select = columns, nThread = as.integer(arguments[2]), showProgress = FALSE),
  gcFirst = FALSE
)[["elapsed"]]
# fread only warns of a column that is not there, and would then be timed on less work.
if (ncol(trips) != length(columns)) {
  message("the file lacks one of ", arguments[3], "; see --columns")
  quit(status = 1)
}
cat(seconds)
