mu <- sample(16:20, 1)
sigma <- sample(4:6, 1)
n <- sample(40:90, 1)
limit <- mu + sample(3:10, 1) / 10

#< #exercise >#
list(
  context = paste(
    sprintf("The bags checked in at an airport weigh %d kg on average, with a standard deviation of %d kg.", mu, sigma),
    sprintf("Let $\\bar X$ be the mean weight of a random sample of %d bags.", n)
  ),
  questions = c(
    "Find the standard deviation of $\\bar X$, to 3 decimals.",
    sprintf("Use the central limit theorem to find $P(\\bar X > %.1f)$, to 3 decimals.", limit)
  ),
  # The second tolerance allows for a z that was rounded to look it up in a table.
  parts = list(list(type = "number", decimals = 3, unit = "kg"), list(type = "number", abs = 0.003)),
  random = list(mu = mu, sigma = sigma, n = n, limit = limit)
)
#< /exercise >#

#< #solution >#
se <- sigma / sqrt(n)
z <- (limit - mu) / se
chance <- pnorm(z, lower.tail = FALSE)
list(
  solutions = list(se, chance),
  explanation = paste(
    sprintf("$\\bar X$ is nearly normal, with standard deviation $%d/\\sqrt{%d} = %.3f$.", sigma, n, se),
    sprintf("So $z = (%.1f - %d)/%.3f = %.2f$, and the area to its right is %.3f.", limit, mu, se, z, chance)
  )
)
#< /solution >#
