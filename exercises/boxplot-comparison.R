couriers <- c("A", "B", "C", "D")
# One column for each courier: minimum, quartiles and maximum. All lie on grid lines, so they can be read exactly.
five <- replicate(4, cumsum(5 * c(sample(2:5, 1), sample(1:3, 4, replace = TRUE))))
limit <- sort(five[3, ])[3]
asked <- sample(4, 1)

#< #exercise >#
par(mar = c(4, 4, 1, 1), las = 1)
boxplot(five, names = couriers, range = 0, horizontal = TRUE, xaxt = "n", xlab = "Minutes", ylab = "Courier")
axis(1, at = seq(0, 100, 5))
abline(v = seq(0, 100, 5), col = "grey60", lty = 3)
list(
  context = "The box plots show four couriers' delivery times. Every value lies on a grid line.\n\n![](figure:1)",
  questions = c(
    sprintf("Find the interquartile range for courier %s, in whole minutes.", couriers[asked]),
    sprintf("Select every courier whose median time is %d minutes or more.", limit)
  ),
  parts = list(list(type = "number", unit = "min"), list(type = "multi", options = couriers)),
  random = list(summaries = setNames(as.data.frame(five), couriers), courier = couriers[asked], limit = limit)
)
#< /exercise >#

#< #solution >#
iqr <- five[4, asked] - five[2, asked]
slow <- couriers[five[3, ] >= limit]
list(
  solutions = list(iqr, slow),
  explanation = paste(
    sprintf("A box spans the quartiles, so the IQR is $%d - %d = %d$ minutes.", five[4, asked], five[2, asked], iqr),
    sprintf("The thick lines are the medians: %s for A to D.", toString(five[3, ])),
    sprintf("Those at %d or more are %s.", limit, toString(slow))
  )
)
#< /solution >#
