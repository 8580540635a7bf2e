point <- sample(c(-7:-1, 1:7), 2)

#< #exercise >#
list(
  context = sprintf(
    "Find an equation of the tangent to the circle $x^2 + y^2 = %d$ at $(%d, %d)$.", sum(point^2), point[1], point[2]
  ),
  parts = list(list(type = "equation", variables = c("x", "y"))),
  random = list(point = point)
)
#< /exercise >#

#< #solution >#
list(
  solutions = bquote(.(point[1]) * x + .(point[2]) * y == .(sum(point^2))),
  hints = c("Differentiate both sides with respect to $x$.", "$2x + 2yy' = 0$ gives the slope."),
  explanation = sprintf("The slope is $-x/y$, which is $-(%d)/(%d)$ at this point.", point[1], point[2])
)
#< /solution >#
