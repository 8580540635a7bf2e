n <- sample(20:80, 1)
r <- sample(c(-65:-25, 25:65), 1) / 100

#< #exercise >#
list(
  context = sprintf("In a sample of %d students, hours of sleep and reaction time have the correlation $r = %s$.", n, r),
  questions = c(
    "Find the two-sided p-value for no correlation, from $t = r\\sqrt{(n - 2)/(1 - r^2)}$.",
    "Find a 95% confidence interval for $\\rho$, by Fisher's transformation."
  ),
  parts = list(
    list(type = "pvalue", rel = 0.03, decimals = 3),
    list(type = "interval", abs = 0.01, partial = TRUE, points = 2)
  ),
  random = list(n = n, r = r)
)
#< /exercise >#

#< #solution >#
t <- r * sqrt((n - 2) / (1 - r^2))
on_z_scale <- atanh(r) + c(-1, 1) * qnorm(0.975) / sqrt(n - 3)
list(
  solutions = list(2 * pt(-abs(t), n - 2), tanh(on_z_scale)),
  hints = "$\\tanh^{-1} r$ is nearly normal, with standard deviation $1/\\sqrt{n - 3}$.",
  explanation = sprintf(
    "$t = %.2f$ on %d degrees of freedom. Take $\\tanh$ of %.3f and of %.3f.", t, n - 2, on_z_scale[1], on_z_scale[2]
  )
)
#< /solution >#
