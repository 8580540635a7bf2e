import numpy as np

rng = np.random.default_rng(#< SEED >#)
visitors = rng.integers(400, 801, size=2)
orders = rng.binomial(visitors, [0.14, 0.10])
decisions = ["Reject the null hypothesis", "Do not reject the null hypothesis"]

#< #exercise >#
{
    "context": f"""A shop shows each visitor one of two pages, chosen at random.

| Page | Visitors | Visitors who ordered |
| --- | --: | --: |
| A | {visitors[0]} | {orders[0]} |
| B | {visitors[1]} | {orders[1]} |

Test whether the pages' order rates differ. Use the pooled $z$ test, with no continuity correction.""",
    "questions": [
        "Find $z$ for A minus B, to 2 decimals.",
        "Find the two-sided p-value from the unrounded $z$, to 3 decimals.",
        "What do you decide at the 5% level?",
    ],
    "parts": [
        {"type": "number", "decimals": 2},
        {"type": "number", "decimals": 3},
        {"type": "choice", "options": decisions},
    ],
    "random": {"visitors": visitors, "orders": orders},
}
#< /exercise >#

#< #solution >#
from statsmodels.stats.proportion import proportions_ztest

z, p = proportions_ztest(orders, visitors)
a, b = orders / visitors
decision = decisions[0] if p < 0.05 else decisions[1]
{
    "solutions": [z, p, decision],
    "explanation": (
        rf"The pooled rate is $\hat p = {orders.sum()}/{visitors.sum()}$, so $$z = \frac{{{a:.4f} - {b:.4f}}}"
        rf"{{\sqrt{{\hat p (1 - \hat p)(1/{visitors[0]} + 1/{visitors[1]})}}}} = {z:.2f}.$$ "
        f"The two tails beyond it hold {p:.3f}. Against 0.05, we {decision.lower()}."
    ),
}
#< /solution >#
