n <- 5 * sample(20:40, 1)
counts <- rmultinom(1, n, c(26, 17, 16, 17, 24))[, 1]
decisions <- c("Reject the null hypothesis", "Do not reject the null hypothesis")

#< #exercise >#
list(
  context = paste(
    sprintf("A clinic sorts %d missed appointments by weekday. Test whether all five days are equally likely.\n", n),
    "| Mon | Tue | Wed | Thu | Fri |\n| --: | --: | --: | --: | --: |",
    paste("|", paste(counts, collapse = " | "), "|"),
    sep = "\n"
  ),
  questions = c(
    "Find Pearson's $\\chi^2$ statistic, to 2 decimals.",
    "Find the p-value from the unrounded statistic, to 3 decimals.",
    "What do you decide at the 5% level?"
  ),
  parts = list(
    list(type = "number", decimals = 2),
    list(type = "number", decimals = 3),
    list(type = "choice", options = decisions)
  ),
  random = list(counts = counts)
)
#< /exercise >#

#< #solution >#
test <- chisq.test(counts)
decision <- if (test$p.value < 0.05) decisions[1] else decisions[2]
list(
  solutions = list(test$statistic, test$p.value, decision),
  explanation = paste(
    sprintf("Each day expects $E = %d/5 = %d$, so $\\chi^2 = \\sum (O - E)^2/E = %.2f$.", n, n / 5, test$statistic),
    sprintf("On 4 degrees of freedom, the p-value is %.3f. Against 0.05, we %s.", test$p.value, tolower(decision))
  )
)
#< /solution >#
