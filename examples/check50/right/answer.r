x <- jsonlite::fromJSON("instance.json")$random$x
mean(x)
sd(x)
sort(x)
