import numpy as np
import sympy as sp

rng = np.random.default_rng(#< SEED >#)
A = sp.zeros(3)
while A.det() == 0:
    A = sp.Matrix(rng.integers(-3, 5, size=(3, 3)))
# Drawing the answer first keeps it whole.
x = sp.Matrix(rng.integers(-5, 6, size=3))
b = A * x

#< #exercise >#
{
    "context": (
        f"Solve $Ax = b$, where $$A = {sp.latex(A)}, \\qquad b = {sp.latex(b)}.$$ "
        "Give $x_1$, $x_2$ and $x_3$ in that order. They are whole numbers."
    ),
    "parts": [{"type": "vector", "points": 3}],
    "random": {"A": A.tolist(), "b": list(b)},
}
#< /exercise >#

#< #solution >#
augmented = A.row_join(b)
{
    "solutions": [list(x)],
    "explanation": (
        rf"Row-reduce the augmented matrix: $${sp.latex(augmented)} \to {sp.latex(augmented.echelon_form())} "
        rf"\to {sp.latex(augmented.rref()[0])}.$$ The last column gives $x = {tuple(x)}$."
    ),
}
#< /solution >#
