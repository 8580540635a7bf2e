step <- sample(c(2, 3, 5), 1)
time <- step * 0:5
speed <- c(0, cumsum(sort(sample(8:30, 5), decreasing = TRUE))) * step / 50

#< #exercise >#
list(
  context = paste(
    "A tram's speed is recorded as it leaves a stop.\n",
    "| Time (s) | Speed (m/s) |\n| --: | --: |",
    paste(sprintf("| %d | %.2f |", time, speed), collapse = "\n"),
    sprintf("\nUse the trapezoid rule with five strips to estimate how far it goes in %d s, to 1 decimal.", max(time)),
    sep = "\n"
  ),
  parts = list(list(type = "number", decimals = 1, unit = "m")),
  random = list(time = time, speed = speed)
)
#< /exercise >#

#< #solution >#
inner <- sum(speed[2:5])
distance <- step / 2 * (speed[1] + 2 * inner + speed[6])
list(
  solutions = list(distance),
  explanation = paste(
    sprintf("Distance is the integral of speed. The four inner speeds sum to %.2f, and each counts twice:", inner),
    sprintf("$\\frac{%d}{2}(0 + 2 \\times %.2f + %.2f) = %.1f$ m.", step, inner, speed[6], distance)
  )
)
#< /solution >#
