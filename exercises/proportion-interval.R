n <- 10 * sample(30:90, 1)
yes <- rbinom(1, n, runif(1, 0.3, 0.7))
level <- sample(c(90, 95, 99), 1)
changes <- list(
  narrow = c("Asking more residents", "Lowering the confidence level"),
  widen = c("Asking fewer residents", "Raising the confidence level")
)
effect <- sample(names(changes), 1)
options <- sample(unlist(changes))

#< #exercise >#
list(
  context = sprintf("In a random sample of %d residents of a large city, %d support a new tram line.", n, yes),
  questions = c(
    paste(
      sprintf("Find the %d%% interval $\\hat p \\pm z^* \\sqrt{\\hat p (1 - \\hat p)/n}$ for the proportion", level),
      "of all residents who support it. Give the lower and then the upper limit, to 3 decimals."
    ),
    sprintf("Select every change that would %s the interval, if $\\hat p$ stayed the same.", effect)
  ),
  parts = list(list(type = "vector", abs = 0.001, points = 2), list(type = "multi", options = options)),
  random = list(n = n, yes = yes, level = level, effect = effect)
)
#< /exercise >#

#< #solution >#
p <- yes / n
z <- qnorm(0.5 + level / 200)
margin <- z * sqrt(p * (1 - p) / n)
list(
  solutions = list(c(p - margin, p + margin), changes[[effect]]),
  explanation = paste(
    sprintf("$\\hat p = %d/%d = %.4f$ and $z^* = %.3f$, so the margin is %.4f.", yes, n, p, z, margin),
    sprintf("The interval runs from %.3f to %.3f.", p - margin, p + margin),
    "The margin shrinks with a larger $n$, and with the smaller $z^*$ of a lower confidence level.",
    "The opposite changes make it grow."
  )
)
#< /solution >#
