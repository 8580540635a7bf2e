ohms <- sample(c(220, 330, 470, 680, 1000, 1500, 2200, 3300, 4700), 2)
volts <- sample(c(3, 5, 9, 12, 24), 1)

#< #exercise >#
list(
  context = sprintf("Resistors of %d Ω and %d Ω are in parallel across %d V.", ohms[1], ohms[2], volts),
  questions = c("Find their joint resistance.", "Find the current that they draw together."),
  parts = list(list(type = "quantity", unit = "ohm", sigfigs = 3), list(type = "quantity", unit = "mA", rel = 0.01)),
  random = list(ohms = ohms, volts = volts)
)
#< /exercise >#

#< #solution >#
joint <- 1 / sum(1 / ohms)
list(
  solutions = list(joint, 1000 * volts / joint),
  feedback = list(list(list(answer = sum(ohms), message = "Resistances add only in series.")), list()),
  explanation = sprintf("$1/R = 1/%d + 1/%d$, so $R = %.4g$ Ω, and $I = V/R$.", ohms[1], ohms[2], joint)
)
#< /solution >#

#< #grade >#
list(NULL, if (!is.null(answers[[1]])) list(solution = 1000 * volts / answers[[1]]))
#< /grade >#
