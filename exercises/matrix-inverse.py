import random

import sympy as sp

A = sp.zeros(2)
while abs(A.det()) < 2:
    A = sp.Matrix(2, 2, random.sample([n for n in range(-6, 9) if n], 4))

#< #exercise >#
{
    "context": f"Let $A = {sp.latex(A, mat_delim='(')}$. Fractions are welcome.",
    "questions": ["Its determinant is ![](part:1).", "Find $A^{-1}$."],
    "parts": [{"type": "number"}, {"type": "matrix", "rows": 2, "columns": 2, "partial": True, "points": 2}],
    "random": {"A": A},
}
#< /exercise >#

#< #solution >#
{
    "solutions": [A.det(), A.inv()],
    "explanation": "Swap the entries of the diagonal, change the signs of the other two, and divide by the determinant.",
}
#< /solution >#

#< #grade >#
determinant = answers[0]
[None, {"solution": A.adjugate() / determinant} if determinant else None]
#< /grade >#
