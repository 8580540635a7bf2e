import random

import sympy as sp

x = sp.Symbol("x")
a, b, n = random.randint(2, 7), random.randint(1, 9), random.randint(2, 4)
outer = random.choice([sp.sin, sp.cos, sp.exp])
inner = a * x**n + b

#< #exercise >#
{
    "context": f"Differentiate $f(x) = {sp.latex(outer(inner))}$.",
    "parts": [{"type": "formula", "variables": ["x"]}],
    "random": {"a": a, "b": b, "n": n, "outer": outer.__name__},
}
#< /exercise >#

#< #solution >#
derivative = sp.diff(outer(inner), x)
outside_only = derivative / sp.diff(inner, x)
{
    "solutions": derivative,
    "hints": [f"Write $u = {sp.latex(inner)}$, and $f$ in terms of $u$.", r"Then $f'(x) = \frac{df}{du} \cdot \frac{du}{dx}$."],
    "feedback": [[{"answer": outside_only, "message": "Multiply by the derivative of the inside.", "credit": 0.25}]],
    "explanation": f"The outside gives ${sp.latex(outside_only)}$, and the inside gives ${sp.latex(sp.diff(inner, x))}$.",
}
#< /solution >#
