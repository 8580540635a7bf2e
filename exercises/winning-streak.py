import numpy as np

rng = np.random.default_rng(#< SEED >#)
games, streak, p = rng.integers(12, 25), rng.integers(4, 7), rng.integers(45, 71) / 100

#< #exercise >#
{
    "context": (
        f"A team plays {games} games in a season, and wins each with probability {p}, independently. Simulate at least "
        f"20,000 seasons to estimate the probability that it wins {streak} or more games in a row at some point. "
        "Give 3 decimals. An answer within 0.02 counts."
    ),
    # Over four standard errors of the difference between the student's estimate and ours.
    "parts": [{"type": "number", "abs": 0.02}],
    "random": {"games": games, "streak": streak, "p": p},
}
#< /exercise >#

#< #solution >#
seasons = 50_000
run = longest = np.zeros(seasons)
for _ in range(games):
    run = (run + 1) * (rng.random(seasons) < p)
    longest = np.maximum(longest, run)
hits = np.sum(longest >= streak)
{
    "solutions": [hits / seasons],
    "explanation": (
        f"For each season, draw {games} results and find the longest run of wins. It was {streak} or more in "
        f"{hits:,} of our {seasons:,} seasons, so the estimate is {hits / seasons:.3f}. Yours will differ a little."
    ),
}
#< /solution >#
