rows <- sample(30:90, 2)
first_column <- sample(20:50, 1)
total <- sum(rows)

#< #exercise >#
list(
  context = paste0(
    "Fill in the counts that you would expect if passing were independent of the class. You may type a sum.\n\n",
    "| | Passed | Failed | Total |\n|---|---|---|--:|\n",
    sprintf("| Morning | ![](part:1) | ![](part:2) | %d |\n| Evening | | | %d |\n", rows[1], rows[2]),
    sprintf("| Total | %d | %d | %d |\n", first_column, total - first_column, total)
  ),
  parts = rep(list(list(type = "number", decimals = 1, arithmetic = TRUE)), 2),
  random = list(rows = rows, passed = first_column)
)
#< /exercise >#

#< #solution >#
list(
  solutions = as.list(rows[1] * c(first_column, total - first_column) / total),
  explanation = "Each is its row's total times its column's total, over the grand total."
)
#< /solution >#

#< #grade >#
list(NULL, if (!is.null(answers[[1]])) list(solution = rows[1] - answers[[1]], credit = 0.5))
#< /grade >#
