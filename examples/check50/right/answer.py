import json
import statistics
import sys

x = json.load(sys.stdin)["random"]["x"]
print(statistics.mean(x))
print(statistics.stdev(x))
print(sorted(x))
