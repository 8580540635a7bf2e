# Code above the sections runs for both. Draw everything here, so that the solution sees the same numbers.
x <- sample(10:99, 7, replace = TRUE)

#< #exercise >#
list(
  context = sprintf("Seven students scored %s.", paste(x, collapse = ", ")),
  questions = "Find the mean score $\\bar x$, to 2 decimals.",
  parts = list(list(type = "number", decimals = 2)),
  random = list(x = x)
)
#< /exercise >#

#< #solution >#
list(
  solutions = list(mean(x)),
  explanation = sprintf("Add the scores and divide by their number: $\\bar x = %d/7 = %.2f$.", sum(x), mean(x)),
  random = list(x = x)
)
#< /solution >#
