scores <- sample(40:99, 5)

#< #exercise >#
list(
  context = paste(
    "An exercise's code has one section for the question and another for the solution.",
    "The solution code is never shown without an author key.",
    "Who may see the *answers* is a separate matter, set by the exercise's `access`.",
    "This exercise is `open`, so anyone may see its answers, on any seed.\n\nFind the range of these scores,",
    sprintf("as a whole number: %s.", toString(scores))
  ),
  parts = list(list(type = "number")),
  random = list(scores = scores)
)
#< /exercise >#

#< #solution >#
spread <- max(scores) - min(scores)
list(
  solutions = list(spread),
  explanation = paste(
    sprintf("The range is the largest score less the smallest: $%d - %d = %d$.", max(scores), min(scores), spread),
    "You are reading what the solution section returned. Its code stays on the server."
  )
)
#< /solution >#
