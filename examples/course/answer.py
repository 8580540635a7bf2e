import json
import sys

x = json.load(sys.stdin)["random"]["x"]
print(max(x) - min(x))
