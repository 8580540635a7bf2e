x <- jsonlite::fromJSON("instance.json")$random$x
mean(x)
var(x) # The variance, and not its square root.
sort(x)
