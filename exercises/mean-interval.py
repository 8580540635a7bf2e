import numpy as np
from scipy import stats

rng = np.random.default_rng(#< SEED >#)
n, level = rng.integers(8, 31), rng.choice([90, 95, 99])
mean, sd = rng.integers(90, 141) / 10, rng.integers(8, 21) / 10

#< #exercise >#
{
    "context": (
        f"A random sample of {n} laptops of one model ran on battery for a mean of {mean} hours, with a sample "
        f"standard deviation of {sd} hours. Assume that battery life is normally distributed."
    ),
    "questions": [
        f"Find a {level}% confidence interval for the mean battery life. Give the lower and then the upper limit, "
        "to 2 decimals.",
        f"Say in a sentence or two what {level}% confidence means here.",
    ],
    "parts": [{"type": "vector", "abs": 0.01, "unit": "hours", "points": 2}, {"type": "essay"}],
    "random": {"n": n, "mean": mean, "sd": sd, "level": level},
}
#< /exercise >#

#< #solution >#
t = stats.t.ppf(0.5 + level / 200, n - 1)
margin = t * sd / np.sqrt(n)
{
    "solutions": [
        [mean - margin, mean + margin],
        f"If we took many samples of {n} laptops and made an interval from each, about {level}% of the intervals "
        "would hold the model's true mean battery life. It is not a range for single laptops.",
    ],
    "explanation": (
        f"With {n - 1} degrees of freedom, $t^* = {t:.3f}$. The interval is "
        rf"${mean} \pm {t:.3f} \times {sd}/\sqrt{{{n}}}$, from {mean - margin:.2f} to {mean + margin:.2f} hours."
    ),
}
#< /solution >#
