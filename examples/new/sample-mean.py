# Code above the sections runs for both. Draw everything here, so that the solution sees the same numbers.
import numpy as np

rng = np.random.default_rng(#< SEED >#)
x = rng.integers(10, 100, size=7)

#< #exercise >#
{
    "context": f"Seven students scored {', '.join(map(str, x))}.",
    "questions": [r"Find the mean score $\bar x$, to 2 decimals."],
    "parts": [{"type": "number", "decimals": 2}],
    "random": {"x": x},
}
#< /exercise >#

#< #solution >#
{
    "solutions": [x.mean()],
    "explanation": rf"Add the scores and divide by their number: $\bar x = {x.sum()}/7 = {x.mean():.2f}$.",
    "random": {"x": x},
}
#< /solution >#
