import random

import sympy as sp

x = sp.Symbol("x")
power, end = random.randint(1, 3), random.randint(2, 12)
shape = x**power * (end - x)

#< #exercise >#
{
    "context": (
        f"A repair takes $X$ hours, where $X$ has density $f(x) = c\\,{sp.latex(shape)}$ "
        rf"for $0 \le x \le {end}$, and 0 elsewhere."
    ),
    "questions": ["Find $c$, to 4 significant figures.", "Find the mean of $X$, to 2 decimals."],
    "parts": [{"type": "number", "rel": 0.001}, {"type": "number", "decimals": 2, "unit": "hours"}],
    "random": {"power": power, "end": end},
}
#< /exercise >#

#< #solution >#
area = sp.integrate(sp.expand(shape), (x, 0, end))
mean = sp.integrate(sp.expand(x * shape / area), (x, 0, end))
{
    "solutions": [1 / area, mean],
    "explanation": (
        rf"A density integrates to 1. Since $\int_0^{{{end}}} {sp.latex(shape)}\,dx = {sp.latex(area)}$, "
        f"$c = {sp.latex(1 / area)} = {float(1 / area):#.4g}$. "
        rf"The mean is $\int_0^{{{end}}} x f(x)\,dx = {float(mean):.2f}$."
    ),
}
#< /solution >#
