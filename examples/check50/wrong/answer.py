import json
import statistics
import sys

x = json.load(sys.stdin)["random"]["x"]
print(statistics.mean(x))
print(statistics.pstdev(x))  # Divides by n, and should divide by n - 1.
print(sorted(x))
