x <- 0:4
p <- (rmultinom(1, 15, c(2, 4, 3, 2, 1))[, 1] + 1) / 20

#< #exercise >#
list(
  context = paste(
    "The number $X$ of pianos that a shop sells in a week has this distribution.\n",
    "| $x$ | $P(X = x)$ |\n| --: | --: |",
    paste(sprintf("| %d | %.2f |", x, p), collapse = "\n"),
    sep = "\n"
  ),
  questions = c("Find the mean of $X$, to 2 decimals.", "Find the standard deviation of $X$, to 2 decimals."),
  parts = list(list(type = "number", decimals = 2), list(type = "number", decimals = 2, points = 2)),
  random = list(x = x, p = p)
)
#< /exercise >#

#< #solution >#
mu <- sum(x * p)
second <- sum(x^2 * p)
sigma <- sqrt(second - mu^2)
list(
  solutions = list(mu, sigma),
  explanation = paste(
    sprintf("$E(X) = %s = %.2f$.", paste(sprintf("%d(%.2f)", x, p), collapse = " + "), mu),
    sprintf("Likewise $E(X^2) = %.2f$, so $\\sigma = \\sqrt{%.2f - %.2f^2} = %.2f$.", second, second, mu, sigma)
  )
)
#< /solution >#
