library(jsonlite)
seed <- #< SEED >#
set.seed(seed)
x <- round(rnorm(20, 0.3), 2)
test <- t.test(x)
#< #exercise >#
cat(toJSON(list(id = "#< ID >#", seed = seed, context = "Test a mean of 0.", random = list(x = x)), auto_unbox = TRUE, digits = NA))
#< /exercise >#
#< #solution >#
cat(toJSON(list(id = "#< ID >#", seed = seed, solutions = test$p.value, random = list(x = x)), auto_unbox = TRUE, digits = NA))
#< /solution >#
