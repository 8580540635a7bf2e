import numpy as np

rng = np.random.default_rng(#< SEED >#)
dry_to_wet, wet_to_dry = rng.integers(10, 36) / 100, rng.integers(30, 61) / 100
days = rng.integers(2, 4)
P = np.array([[1 - dry_to_wet, dry_to_wet], [wet_to_dry, 1 - wet_to_dry]])

#< #exercise >#
{
    "context": f"""A town's daily weather is a Markov chain with these transition probabilities.

| | Dry tomorrow | Wet tomorrow |
| --- | --: | --: |
| Dry today | {P[0, 0]:.2f} | {P[0, 1]:.2f} |
| Wet today | {P[1, 0]:.2f} | {P[1, 1]:.2f} |""",
    "questions": [
        f"Today is dry. Find the probability that it is wet {days} days from today, to 3 decimals.",
        "Find the long-run proportions of dry and of wet days, in that order, to 3 decimals.",
    ],
    "parts": [{"type": "number", "decimals": 3}, {"type": "vector", "decimals": 3}],
    "random": {"dry_to_wet": dry_to_wet, "wet_to_dry": wet_to_dry, "days": days},
}
#< /exercise >#

#< #solution >#
later = np.linalg.matrix_power(P, days)[0]
dry, wet = np.array([wet_to_dry, dry_to_wet]) / (dry_to_wet + wet_to_dry)
{
    "solutions": [later[1], [dry, wet]],
    "explanation": (
        f"With $P$ the matrix above, the first row of $P^{days}$ is $({later[0]:.3f}, {later[1]:.3f})$, and its second "
        rf"entry is the chance of a wet day. In the long run the flows balance: ${dry_to_wet}\,\pi_D = {wet_to_dry}\,"
        rf"\pi_W$. With $\pi_D + \pi_W = 1$, this gives $\pi_D = {dry:.3f}$ and $\pi_W = {wet:.3f}$."
    ),
}
#< /solution >#
