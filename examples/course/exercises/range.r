set.seed(#< SEED >#)
x <- sample(100:999, 12)

#< #exercise >#
list(
  context = "A sample is in `random.x`.",
  questions = list("Print its range: the largest value less the smallest."),
  parts = list(list(type = "number", abs = 0)),
  random = list(x = x)
)
#< /exercise >#

#< #solution >#
list(solutions = list(max(x) - min(x)))
#< /solution >#
