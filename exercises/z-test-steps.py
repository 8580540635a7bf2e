import random

from scipy import stats

n, sigma = random.choice([16, 25, 36, 49, 64]), random.randint(4, 12)
mean = round(500 + random.choice([-1, 1]) * random.uniform(0.8, 4.2) * sigma / n**0.5, 1)
DECISIONS = ["Reject the null hypothesis", "Do not reject the null hypothesis"]

#< #exercise >#
{
    "context": (
        f"Bags of flour should weigh 500 g on average, and their standard deviation is known to be {sigma} g. "
        rf"A sample of {n} bags has a mean of {mean} g. Test $H_0\colon \mu = 500$ against $\mu \ne 500$."
    ),
    "questions": ["Find $z$.", "Find the p-value.", "Decide at the 5% level."],
    "parts": [{"type": "number", "decimals": 2}, {"type": "pvalue", "rel": 0.03, "decimals": 3}, {"type": "choice", "options": DECISIONS}],
    "random": {"n": n, "sigma": sigma, "mean": mean},
}
#< /exercise >#

#< #solution >#
def p_value(z):
    return 2 * stats.norm.sf(abs(z))


z = (mean - 500) / (sigma / n**0.5)
{
    "solutions": [z, p_value(z), DECISIONS[int(p_value(z) >= 0.05)]],
    "explanation": rf"$z = ({mean} - 500)/({sigma}/\sqrt{{{n}}}) = {z:.2f}$, and the two tails beyond it hold {p_value(z):.4f}.",
}
#< /solution >#

#< #grade >#
their_z, their_p, _ = answers
[
    None,
    None if their_z is None else {"solution": p_value(their_z)},
    None if their_p is None else {"solution": DECISIONS[int(their_p >= 0.05)], "credit": 0.5},
]
#< /grade >#
