plots <- data.frame(
  fertiliser = rep(c("A", "B", "C"), each = 5),
  yield = round(rnorm(15, mean = rep(sample(28:34, 3), each = 5), sd = 3))
)

#< #exercise >#
yields <- tapply(plots$yield, plots$fertiliser, toString)
list(
  context = paste(
    "Three fertilisers were assigned at random to five plots of tomatoes each.",
    "Use a one-way analysis of variance, with equal variances, to compare the mean yields.\n",
    "| Fertiliser | Yields (kg) |\n| --- | --- |",
    paste("|", names(yields), "|", yields, "|", collapse = "\n"),
    sep = "\n"
  ),
  questions = c("Find the $F$ statistic, to 2 decimals.", "Find the p-value from the unrounded $F$, to 3 decimals."),
  parts = list(list(type = "number", decimals = 2, points = 2), list(type = "number", decimals = 3)),
  random = list(plots = plots)
)
#< /exercise >#

#< #solution >#
fit <- anova(lm(yield ~ fertiliser, plots))
squares <- fit[["Sum Sq"]]
f <- fit[["F value"]][1]
p <- fit[["Pr(>F)"]][1]
list(
  solutions = list(f, p),
  explanation = paste(
    sprintf("The sums of squares are %.2f between the groups and %.2f within them.", squares[1], squares[2]),
    sprintf("So $F = (%.2f/2)/(%.2f/12) = %.2f$.", squares[1], squares[2], f),
    sprintf("On 2 and 12 degrees of freedom, the p-value is %.3f.", p)
  )
)
#< /solution >#
