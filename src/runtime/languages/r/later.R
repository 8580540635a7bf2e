# The audit puts this above code that reads the clock, to see whether its result would differ on another day.
# The shift is 400 days, 1 hour, 1 minute and 1 second, so that every field of the date changes.
.clock <- list2env(envir = globalenv(), list(
  Sys.time = function() base::Sys.time() + 34563661,
  Sys.Date = function() base::Sys.Date() + 400,
  date = function() format(base::Sys.time() + 34563661, "%a %b %d %H:%M:%S %Y")
))
