STUDIES <- c(
  "Paired t" = "Each runner is timed before and after a diet.",
  "Two-sample t" = "Mean rents are compared between two towns.",
  "Analysis of variance" = "Mean yields are compared among four fertilisers.",
  "Chi-squared" = "Voters are counted by region and by party.",
  "One-proportion z" = "A coin is tossed 400 times to see if it is fair.",
  "Regression slope" = "Fuel use is related to the weight of 30 cars."
)
asked <- sample(STUDIES, 3)
tests <- sample(names(STUDIES))

#< #exercise >#
list(
  context = "Match each study to the test that suits it.",
  parts = list(list(type = "match", prompts = asked, options = tests, partial = TRUE, points = 3))
)
#< /exercise >#

#< #solution >#
list(
  solutions = names(asked),
  explanation = "Ask whether the outcome is a measurement or a category, and how many groups there are."
)
#< /solution >#
