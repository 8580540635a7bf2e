import numpy as np

x = np.random.default_rng(#< SEED >#).normal(170, 9, 30).round(1)

#< #exercise >#
{
    "context": "Write a program that reads the heights in `random.x` and prints one line for each question.",
    "questions": ["Their mean.", "Their sample standard deviation.", "The heights in ascending order."],
    "parts": [{"type": "number", "decimals": 2}, {"type": "number", "decimals": 2}, {"type": "vector", "abs": 0.01}],
    "random": {"x": x},
}
#< /exercise >#

#< #solution >#
{"solutions": [x.mean(), x.std(ddof=1), np.sort(x)]}
#< /solution >#
