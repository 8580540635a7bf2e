import numpy as np

rng = np.random.default_rng(#< SEED >#)
times = rng.integers(12, 56, size=8)

#< #exercise >#
{
    "context": f"A sample of 8 employees took these times to get to work, in minutes: {', '.join(map(str, times))}.",
    "questions": [
        "Find the mean, to 2 decimals.",
        "Find the median, to 1 decimal.",
        "Find the sample standard deviation (divide by $n - 1$), to 2 decimals.",
    ],
    "parts": [{"type": "number", "decimals": decimals, "unit": "min"} for decimals in (2, 1, 2)],
    "random": {"times": times},
}
#< /exercise >#

#< #solution >#
mean, median, sd = times.mean(), np.median(times), times.std(ddof=1)
low, high = np.sort(times)[3:5]
squares = np.sum((times - mean) ** 2)
{
    "solutions": [mean, median, sd],
    "explanation": (
        f"The mean is ${times.sum()}/8 = {mean:g}$. "
        f"In order, the middle two times are {low} and {high}, so the median is {median:g}. "
        rf"The squared deviations from the mean sum to {squares:g}, so $s = \sqrt{{{squares:g}/7}} = {sd:.2f}$."
    ),
}
#< /solution >#
