waits <- sample(3:45, 12, prob = dgamma(3:45, shape = 2, scale = 8))

#< #exercise >#
list(
  context = paste(
    sprintf("Twelve patients waited these times to see a doctor, in minutes: %s.", toString(waits)),
    "Use at least 2,000 bootstrap resamples to estimate the standard error of the mean wait.",
    "Give 2 decimals. An answer within 10% counts."
  ),
  # Over four standard errors of the difference between the student's estimate and ours.
  parts = list(list(type = "number", rel = 0.1, unit = "min")),
  random = list(waits = waits)
)
#< /exercise >#

#< #solution >#
means <- boot::boot(waits, function(x, i) mean(x[i]), R = 2000)$t
se <- sd(means)
list(
  solutions = list(se),
  explanation = paste(
    sprintf("The sample mean is %.2f. Draw 12 waits with replacement, take the mean, and repeat.", mean(waits)),
    sprintf("Our 2,000 means had a standard deviation of %.2f minutes. Yours will differ a little.", se)
  )
)
#< /solution >#
