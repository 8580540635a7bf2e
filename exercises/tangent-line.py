import random

import sympy as sp

x = sp.Symbol("x")
coefficients = [random.choice([-4, -3, -2, -1, 1, 2, 3, 4]) for _ in range(4)]
f = sp.Poly(coefficients, x).as_expr()
a = random.choice([-3, -2, -1, 1, 2, 3])

#< #exercise >#
{
    "context": f"The line $y = mx + c$ is tangent to the graph of $f(x) = {sp.latex(f)}$ at $x = {a}$.",
    "questions": ["Find $m$, a whole number.", "Find $c$, a whole number."],
    "parts": [{"type": "number"}] * 2,
    "random": {"coefficients": coefficients, "a": a},
}
#< /exercise >#

#< #solution >#
derivative = sp.diff(f, x)
m, height = derivative.subs(x, a), f.subs(x, a)
c = height - m * a
{
    "solutions": [m, c],
    "explanation": (
        f"$f'(x) = {sp.latex(derivative)}$, so $m = f'({a}) = {m}$. "
        f"The line passes through $({a}, {height})$, so $c = {height} - ({m})({a}) = {c}$."
    ),
}
#< /solution >#
