import random

import sympy as sp

x = sp.Symbol("x")
a, k = random.randint(2, 9), random.choice([-5, -4, -3, -2, 2, 3, 4, 5])
integrand = a * x * sp.exp(k * x)

#< #exercise >#
{
    "context": rf"Find $\displaystyle\int {sp.latex(integrand)} \, dx$.",
    "parts": [{"type": "formula", "variables": ["x"], "upTo": "constant"}],
    "random": {"a": a, "k": k},
}
#< /exercise >#

#< #solution >#
v = sp.exp(k * x) / k
{
    "solutions": a * x * v - a * v / k,
    "hints": [f"Take $u = {a}x$, which gets simpler when it is differentiated.", r"$\int u \, dv = uv - \int v \, du$."],
    "feedback": [[{"answer": a * x * v + a * v / k, "message": "The second integral is taken away.", "credit": 0.5}]],
    "explanation": rf"With $u = {a}x$ and $v = {sp.latex(v)}$, it is ${sp.latex(a * x * v)} - \int {sp.latex(a * v)} \, dx$.",
}
#< /solution >#
