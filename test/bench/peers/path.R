# Minimises |Ax - b|^2 / 2 + lambda |x|_1 for each lambda. Arguments: A.npy, b.npy, the lambdas, tolerance.
suppressMessages(library(glmnet))
words <- commandArgs(trailingOnly = TRUE)

read_doubles <- function(path) {
  source <- file(path, "rb")
  on.exit(close(source))
  readBin(source, "raw", 128)
  readBin(source, "double", (file.size(path) - 128) / 8)
}

b <- read_doubles(words[2])
A <- matrix(read_doubles(words[1]), nrow = length(b))
lambdas <- as.numeric(strsplit(words[3], ",")[[1]])
started <- Sys.time()
fit <- glmnet(A, b, lambda = lambdas / length(b), thresh = as.numeric(words[4]), standardize = FALSE, intercept = FALSE)
seconds <- as.numeric(Sys.time() - started, units = "secs")
points <- apply(as.matrix(fit$beta), 2, function(x) paste0("[", paste(sprintf("%.17g", x), collapse = ","), "]"))
cat(sprintf('{"seconds": %.6f, "points": [%s]}\n', seconds, paste(points, collapse = ",")))
