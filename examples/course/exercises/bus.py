import numpy as np

rng = np.random.default_rng(#< SEED >#)
waits = rng.permutation([*rng.integers(2, 13, 6), rng.integers(35, 60)])

#< #exercise >#
{
    "context": f"On seven mornings you waited {', '.join(map(str, waits))} minutes for the bus.",
    "questions": [
        r"Find the mean wait $\bar x$, to 1 decimal.",
        "Find the median wait.",
        "Which of the two describes an ordinary morning better, and why?",
    ],
    "parts": [{"type": "number", "decimals": 1}, {"type": "number", "abs": 0}, {"type": "essay"}],
    "random": {"waits": waits},
}
#< /exercise >#

#< #solution >#
{
    "solutions": [waits.mean(), np.median(waits), "The median, since one long wait pulls the mean up."],
    "explanation": rf"The waits add up to {waits.sum()}, so $\bar x = {waits.mean():.1f}$. In order, the fourth is {np.median(waits):.0f}.",
    "hints": ["Put the waits in order before you look for the median."],
}
#< /solution >#
