temperature <- sort(sample(15:33, 8))
days <- data.frame(temperature, sold = round(10 + runif(1, 3, 6) * temperature + rnorm(8, sd = 10)))

#< #exercise >#
library(ggplot2)
print(ggplot(days, aes(temperature, sold)) + geom_point(size = 3) +
  labs(x = "Temperature (°C)", y = "Ice creams sold") + theme_bw(base_size = 14))
list(
  context = paste(
    "A kiosk noted the temperature and its sales on eight days.\n\n![](figure:1)\n",
    "| Temperature (°C) | Ice creams sold |\n| --: | --: |",
    paste(sprintf("| %d | %d |", days$temperature, days$sold), collapse = "\n"),
    sep = "\n"
  ),
  questions = c(
    "Find the correlation, to 3 decimals.",
    "Regress sales on temperature by least squares. Give the intercept and then the slope, to 2 decimals."
  ),
  parts = list(list(type = "number", decimals = 3), list(type = "vector", decimals = 2, points = 2)),
  random = list(days = days)
)
#< /exercise >#

#< #solution >#
x <- days$temperature
y <- days$sold
line <- coef(lm(y ~ x))
list(
  solutions = list(cor(x, y), line),
  explanation = paste(
    sprintf("With $x$ the temperature, $s_x^2 = %.3f$, $s_y^2 = %.3f$ and $s_{xy} = %.3f$.", var(x), var(y), cov(x, y)),
    sprintf("So $r = s_{xy}/(s_x s_y) = %.3f$, and the slope is $b = s_{xy}/s_x^2 = %.2f$.", cor(x, y), line[2]),
    sprintf("With $b$ unrounded, the intercept is $\\bar y - b \\bar x = %g - %g b = %.2f$.", mean(y), mean(x), line[1])
  )
)
#< /solution >#
