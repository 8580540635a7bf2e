before <- sample(35:65, 8)
speeds <- data.frame(before, after = before + sample(-5:9, 8))

#< #exercise >#
list(
  context = paste(
    "Eight clerks had their typing speed measured before and after a course, in words a minute.",
    "Test whether the mean speed changed. Assume that the differences are normally distributed.\n",
    "| Clerk | Before | After |\n| --: | --: | --: |",
    paste(sprintf("| %d | %d | %d |", 1:8, speeds$before, speeds$after), collapse = "\n"),
    sep = "\n"
  ),
  questions = c(
    "Find the paired $t$ statistic for after minus before, to 2 decimals.",
    "Find the two-sided p-value from the unrounded $t$, to 3 decimals.",
    "State your conclusion at the 5% level. Can this study show that the course causes a change?"
  ),
  parts = list(
    list(type = "number", decimals = 2),
    list(type = "number", decimals = 3),
    list(type = "essay", points = 2)
  ),
  random = list(speeds = speeds)
)
#< /exercise >#

#< #solution >#
d <- speeds$after - speeds$before
test <- t.test(d)
conclusion <- paste(
  if (test$p.value < 0.05) "There is evidence" else "There is not enough evidence",
  "that the mean speed changed. With no control group, a change could come from practice and not from the course."
)
list(
  solutions = list(test$statistic, test$p.value, conclusion),
  explanation = paste(
    sprintf("The differences are %s, with mean %.3f and standard deviation %.3f.", toString(d), mean(d), sd(d)),
    sprintf("So $t = %.3f/(%.3f/\\sqrt{8}) = %.2f$.", mean(d), sd(d), test$statistic),
    sprintf("On 7 degrees of freedom, the p-value is %.3f.", test$p.value)
  )
)
#< /solution >#
