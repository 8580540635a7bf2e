size <- sample(2:3, 2)
A <- matrix(sample(-4:6, size[1] * 2), size[1])
B <- matrix(sample(-4:6, 2 * size[2]), 2)
tex <- function(M) {
  sprintf("\\begin{pmatrix} %s \\end{pmatrix}", paste(apply(M, 1, paste, collapse = " & "), collapse = " \\\\ "))
}

#< #exercise >#
list(
  context = sprintf("Find $AB$, where $A = %s$ and $B = %s$.", tex(A), tex(B)),
  parts = list(list(type = "matrix", partial = TRUE, points = 3)),
  random = list(A = A, B = B)
)
#< /exercise >#

#< #solution >#
list(
  solutions = list(A %*% B),
  hints = "The product has as many rows as $A$, and as many columns as $B$.",
  explanation = "The entry in row $i$ and column $j$ is row $i$ of $A$ times column $j$ of $B$."
)
#< /solution >#
