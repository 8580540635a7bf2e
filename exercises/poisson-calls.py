import numpy as np
from scipy import stats

rng = np.random.default_rng(#< SEED >#)
rate, minutes, k = rng.integers(5, 15), rng.choice([12, 15, 24, 30]), rng.integers(1, 5)

#< #exercise >#
{
    "context": (
        f"Calls reach a help desk as a Poisson process, at a mean rate of {rate} an hour. "
        f"Let $X$ be the number of calls in the next {minutes} minutes."
    ),
    "questions": ["Find the mean of $X$, to 2 decimals.", rf"Find $P(X \le {k})$, to 3 decimals."],
    "parts": [{"type": "number", "decimals": 2, "unit": "calls"}, {"type": "number", "decimals": 3}],
    "random": {"rate": rate, "minutes": minutes, "k": k},
}
#< /exercise >#

#< #solution >#
mean = rate * minutes / 60
chance = stats.poisson.cdf(k, mean)
{
    "solutions": [mean, chance],
    "explanation": (
        rf"Scale the rate to the interval: the mean is ${rate} \times {minutes}/60 = {mean:g}$. Then "
        rf"$P(X \le {k}) = \sum_{{j=0}}^{{{k}}} e^{{-{mean:g}}} ({mean:g})^j / j! = {chance:.3f}$."
    ),
}
#< /solution >#
