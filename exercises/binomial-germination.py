import numpy as np
from scipy import stats

rng = np.random.default_rng(#< SEED >#)
n, p = rng.integers(10, 21), rng.integers(55, 81) / 100
k = round(n * p) + rng.integers(-2, 2)

#< #exercise >#
{
    "context": (
        f"A gardener sows {n} beans. Each sprouts with probability {p}, independently of the others. "
        "Let $X$ be the number that sprout."
    ),
    "questions": [f"Find $P(X = {k})$, to 3 decimals.", rf"Find $P(X \ge {k})$, to 3 decimals."],
    "parts": [{"type": "number", "decimals": 3}] * 2,
    "random": {"n": n, "p": p, "k": k},
}
#< /exercise >#

#< #solution >#
exactly, at_least = stats.binom.pmf(k, n, p), stats.binom.sf(k - 1, n, p)
{
    "solutions": [exactly, at_least],
    "explanation": (
        rf"$X$ is binomial, so $P(X = {k}) = \binom{{{n}}}{{{k}}} ({p})^{{{k}}} ({1 - p:.2f})^{{{n - k}}} "
        rf"= {exactly:.3f}$. Adding such terms from {k} to {n} gives $P(X \ge {k}) = {at_least:.3f}$."
    ),
}
#< /solution >#
