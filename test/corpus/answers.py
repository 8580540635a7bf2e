import random

import sympy as sp

x, y = sp.symbols("x y")
a = random.randint(2, 9)

#< #exercise >#
{
    "context": f"Let $a = {a}$. Twice $a$ is ![](part:1), and $a$ is ![](part:2) than 1.",
    "questions": [
        "",
        "",
        f"Differentiate $e^{{{a}x^2}}$.",
        "Give the line through the origin with slope $a$.",
        r"Give $a\begin{pmatrix} 1 & 2 \\ 3 & 4 \end{pmatrix}$.",
        "Give the numbers within 1 of $a$.",
        "Give $a$ in a million as a p-value.",
        "Solve $x^2 = a^2$.",
        "How fast is $a$ metres a second?",
        "Match each function to its derivative.",
        "Order by size.",
    ],
    "parts": [
        {"type": "number", "arithmetic": True},
        {"type": "choice", "options": ["less", "more"]},
        {"type": "formula", "variables": ["x"]},
        {"type": "equation", "variables": ["x", "y"]},
        {"type": "matrix", "partial": True, "points": 2},
        {"type": "interval"},
        {"type": "pvalue"},
        {"type": "set"},
        {"type": "quantity", "unit": "m/s"},
        {"type": "match", "prompts": [r"$\sin x$", "$x^2$"], "options": ["$2x$", r"$-\sin x$", r"$\cos x$"]},
        {"type": "order", "options": ["mile", "inch", "foot"]},
    ],
    "random": {"a": a},
}
#< /exercise >#

#< #solution >#
{
    "solutions": [
        2 * a,
        "more",
        sp.diff(sp.exp(a * x**2)),
        sp.Eq(y, a * x),
        a * sp.Matrix([[1, 2], [3, 4]]),
        [a - 1, a + 1],
        a / 1e6,
        {a, -a},
        a,
        [r"$\cos x$", "$2x$"],
        ["inch", "foot", "mile"],
    ],
    "hints": ["Use $a$.", "Use it again."],
    "feedback": [[], [], [{"answer": sp.exp(a * x**2), "message": "Multiply by $u'$.", "credit": 0.5}], *[[]] * 8],
}
#< /solution >#
