counts <- matrix(sample(15:90, 4), nrow = 2)

#< #exercise >#
list(
  context = paste(
    "A college asked students where they live and whether they cycle to class. One of them is chosen at random.\n",
    "| | Cycles | Does not cycle |",
    "| --- | --: | --: |",
    sprintf("| On campus | %d | %d |", counts[1, 1], counts[1, 2]),
    sprintf("| Off campus | %d | %d |", counts[2, 1], counts[2, 2]),
    sep = "\n"
  ),
  questions = c(
    "Find the probability that the student lives on campus or cycles (or both), to 3 decimals.",
    "Given that the student cycles, find the probability that they live on campus, to 3 decimals."
  ),
  parts = list(list(type = "number", decimals = 3), list(type = "number", decimals = 3)),
  random = list(on_campus = counts[1, ], off_campus = counts[2, ])
)
#< /exercise >#

#< #solution >#
total <- sum(counts)
either <- total - counts[2, 2]
cyclists <- sum(counts[, 1])
given <- counts[1, 1] / cyclists
list(
  solutions = list(either / total, given),
  explanation = paste(
    sprintf("All but %d live on campus or cycle: $%d/%d = %.3f$.", counts[2, 2], either, total, either / total),
    sprintf("For the second, count only the cyclists: $%d/%d = %.3f$.", counts[1, 1], cyclists, given)
  )
)
#< /solution >#
