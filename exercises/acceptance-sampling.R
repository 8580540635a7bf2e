size <- sample(20:50, 1)
faulty <- sample(3:7, 1)
tested <- sample(4:8, 1)

#< #exercise >#
list(
  context = paste(
    sprintf("A box of %d smoke alarms holds %d faulty ones.", size, faulty),
    sprintf("An inspector tests %d different alarms, chosen at random.", tested)
  ),
  questions = c(
    "How many different sets of alarms could be chosen? Give the exact number.",
    "Find the probability that at least one tested alarm is faulty, to 3 decimals."
  ),
  parts = list(list(type = "number"), list(type = "number", decimals = 3, points = 2)),
  random = list(size = size, faulty = faulty, tested = tested)
)
#< /exercise >#

#< #solution >#
sets <- choose(size, tested)
sound <- choose(size - faulty, tested)
list(
  solutions = list(sets, 1 - sound / sets),
  explanation = paste(
    sprintf("There are $\\binom{%d}{%d} = %.0f$ equally likely sets.", size, tested, sets),
    sprintf("Of these, $\\binom{%d}{%d} = %.0f$ hold no faulty alarm.", size - faulty, tested, sound),
    sprintf("So the probability is $1 - %.0f/%.0f = %.3f$.", sound, sets, 1 - sound / sets)
  )
)
#< /solution >#
