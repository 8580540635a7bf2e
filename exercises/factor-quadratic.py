import random

import sympy as sp

x = sp.Symbol("x")
a = random.choice([2, 3, 5])
p = random.choice([p for p in range(-9, 10) if p % a])
q = random.choice([q for q in range(-7, 8) if q])
product = (a * x - p) * (x - q)
quadratic = sp.expand(product)

#< #exercise >#
{
    "context": f"Let $f(x) = {sp.latex(quadratic)}$.",
    "questions": ["Factor $f$.", "Solve $f(x) = 0$."],
    "parts": [{"type": "formula", "variables": ["x"], "form": "factored"}, {"type": "set"}],
    "random": {"coefficients": sp.Poly(quadratic).all_coeffs()},
}
#< /exercise >#

#< #solution >#
{
    "solutions": [product, sp.solveset(quadratic)],
    "hints": [f"Look for two numbers with the product {a * p * q} and the sum {-p - a * q}."],
    "explanation": f"$f(x) = {sp.latex(product)}$, and a product is 0 where one of its factors is.",
}
#< /solution >#
