n <- sample(2:6, 1)
k <- sample(2:9, 1)
name <- sample(c("sin", "cos"), 1)
f <- bquote(x^.(n) * .(as.name(name))(.(k) * x))

#< #exercise >#
list(
  context = sprintf("Differentiate $f(x) = x^%d \\%s(%dx)$.", n, name, k),
  parts = list(list(type = "formula", variables = "x")),
  random = list(n = n, k = k, name = name)
)
#< /exercise >#

#< #solution >#
each_alone <- call("*", D(f[[2]], "x"), D(f[[3]], "x"))
list(
  solutions = D(f, "x"),
  hints = "$(uv)' = u'v + uv'$.",
  feedback = list(list(list(answer = each_alone, message = "The derivative of $uv$ is not $u'v'$."))),
  explanation = sprintf("Take $u = x^%d$ and $v = \\%s(%dx)$. The chain rule gives $v'$ a factor of %d.", n, name, k, k)
)
#< /solution >#
