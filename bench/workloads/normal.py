import json
import numpy as np
import pandas as pd
from scipy import stats

seed = #< SEED >#
np.random.seed(seed)
x = round(float(stats.norm.rvs(1, 0.1)), 2)
#< #exercise >#
print(json.dumps({"id": "#< ID >#", "seed": seed, "context": f"Find P(X > {x}).", "questions": [], "random": {"X": x}}))
#< /exercise >#
#< #solution >#
print(json.dumps({"id": "#< ID >#", "seed": seed, "solutions": float(stats.norm.sf(x, 1, 0.1)), "random": {"X": x}}))
#< /solution >#
