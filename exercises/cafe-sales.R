library(dplyr)

# Three days' sales of each drink.
sales <- read.csv("cafe-sales.csv") |> slice_sample(n = 3, by = drink)

#< #exercise >#
list(
  context = paste(
    "These made-up records give a café's sales of three drinks on three days each.\n",
    "| Drink | Price (€) | Cups |\n| --- | --: | --: |",
    paste(sprintf("| %s | %.2f | %d |", sales$drink, sales$price, sales$cups), collapse = "\n"),
    sep = "\n"
  ),
  questions = c(
    "Which drink took the most money in all? Type its name. If there is a tie, name any one of the best.",
    "Find the mean price of all the cups sold, to 2 decimals."
  ),
  parts = list(list(type = "text"), list(type = "number", decimals = 2, unit = "€")),
  random = list(sales = sales)
)
#< /exercise >#

#< #solution >#
totals <- summarise(sales, takings = sum(price * cups), .by = drink)
best <- filter(totals, near(takings, max(takings)))$drink
mean_price <- weighted.mean(sales$price, sales$cups)
list(
  solutions = list(best, mean_price),
  explanation = paste(
    sprintf("Add up price times cups by drink: %s.", toString(sprintf("%s €%.2f", totals$drink, totals$takings))),
    sprintf("The most is for %s.", paste(best, collapse = " and ")),
    sprintf("The mean price is weighted by cups: $%.2f/%d = %.2f$.", sum(totals$takings), sum(sales$cups), mean_price)
  )
)
#< /solution >#
