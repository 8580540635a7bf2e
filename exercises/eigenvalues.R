variances <- sample(5:15, 2)
covariance <- sample(c(-4:-1, 1:4), 1)
S <- matrix(c(variances[1], covariance, covariance, variances[2]), nrow = 2)

#< #exercise >#
list(
  context = sprintf(
    "Two measurements have the covariance matrix $$S = \\begin{pmatrix} %d & %d \\\\ %d & %d \\end{pmatrix}.$$",
    S[1, 1], S[1, 2], S[2, 1], S[2, 2]
  ),
  questions = c(
    "Find the eigenvalues of $S$, larger first, to 2 decimals.",
    "What proportion of the total variance lies along the first eigenvector? Give 2 decimals."
  ),
  parts = list(list(type = "vector", decimals = 2, points = 2), list(type = "number", decimals = 2)),
  random = list(variances = variances, covariance = covariance)
)
#< /exercise >#

#< #solution >#
values <- eigen(S)$values
total <- sum(variances)
share <- values[1] / total
list(
  solutions = list(values, share),
  explanation = paste(
    sprintf("From the trace and the determinant, $\\lambda^2 - %d\\lambda + %.0f = 0$.", total, det(S)),
    sprintf("The roots are %.2f and %.2f.", values[1], values[2]),
    sprintf("The first is the variance along its eigenvector: $%.3f/%d = %.2f$ of the total.", values[1], total, share)
  )
)
#< /solution >#
