life <- sample(6:20, 1)
years <- sample(2:12, 1)
more <- sample(2:6, 1)

#< #exercise >#
list(
  context = sprintf("The lifetime of a water pump is exponentially distributed, with a mean of %d years.", life),
  questions = c(
    sprintf("Find the probability that a pump lasts more than %d years, to 3 decimals.", years),
    "Find the median lifetime, to 2 decimals.",
    paste(
      sprintf("A pump still works after %d years.", years),
      sprintf("Find the probability that it fails in the next %d years, to 3 decimals.", more)
    )
  ),
  parts = list(
    list(type = "number", decimals = 3),
    list(type = "number", decimals = 2, unit = "years"),
    list(type = "number", decimals = 3)
  ),
  random = list(mean = life, years = years, more = more)
)
#< /exercise >#

#< #solution >#
survival <- pexp(years, 1 / life, lower.tail = FALSE)
middle <- qexp(0.5, 1 / life)
failure <- pexp(more, 1 / life)
list(
  solutions = list(survival, middle, failure),
  explanation = paste(
    sprintf("$P(T > %d) = e^{-%d/%d} = %.3f$.", years, years, life, survival),
    sprintf("The median solves $e^{-m/%d} = 1/2$, so $m = %d \\ln 2 = %.2f$ years.", life, life, middle),
    sprintf("The distribution is memoryless, so age does not matter: $1 - e^{-%d/%d} = %.3f$.", more, life, failure)
  )
)
#< /solution >#
