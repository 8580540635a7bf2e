x <- sample(10:99, 2)
#< #exercise >#
list(context = sprintf("What is %d + %d?", x[1], x[2]))
#< /exercise >#
#< #solution >#
list(solutions = sum(x))
#< /solution >#
