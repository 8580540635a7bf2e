"""Prints pairs of formulas as JSON, with SymPy's word on whether they are equal. Usage: pairs.py COUNT SEED"""

import json
import random
import re
import sys

import mpmath
import sympy as sp

count, seed = map(int, sys.argv[1:])
rng = random.Random(seed)
x, y = sp.symbols("x y", real=True)
mpmath.mp.dps = 120
FUNCTIONS = [sp.sin, sp.cos, sp.tan, sp.exp, sp.log, sp.sqrt, sp.Abs, sp.atan, sp.asin, sp.sinh, sp.cosh, sp.tanh]


def constant():
    whole = rng.choice([-1, 1]) * rng.randint(1, 9)
    return sp.S(rng.choice([whole] * 9 + [sp.Rational(whole, 7), sp.pi, 50, 10**6, sp.Rational(whole, 10**9)]))


def grown(depth, variables):
    if depth == 0:
        return rng.choice([1, 1, constant()]) * rng.choice(variables) + rng.choice([0, constant()])
    a, b = grown(depth - 1, variables), grown(rng.randrange(depth), variables)
    return rng.choice([a + b, a - b, a * b, a * b, a / b, a ** rng.choice([2, 3, -1]), *[rng.choice(FUNCTIONS)(a)] * 3])


def with_noise(e):
    """The same, after terms that cancel."""
    big = 10 ** rng.choice([3, 9, 20])
    one = rng.choice([sp.sin(x) ** 2 + sp.cos(x) ** 2, sp.expand((x + big) ** 2) / (x + big) ** 2])
    return rng.choice([e * one, sp.Add(sp.expand((x + big) ** 2), e, -((x + big) ** 2), evaluate=False)])


REWRITES = [
    sp.expand,
    sp.together,
    sp.factor_terms,
    lambda e: sp.expand_trig(e) if all(abs(n.p) < 5 for n in e.atoms(sp.Rational)) else e,
    with_noise,
    lambda e: sp.expand_log(e, force=True),
    lambda e: sp.expand(sp.numer(sp.together(e))) / sp.expand(sp.denom(sp.together(e))),
    lambda e: e.rewrite([sp.sinh, sp.cosh, sp.tanh], sp.exp),
    lambda e: e.replace(sp.sin, lambda u: 2 * sp.sin(u / 2) * sp.cos(u / 2)),
    lambda e: e.replace(sp.cos, lambda u: 1 - 2 * sp.sin(u / 2) ** 2),
    lambda e: e.replace(sp.tan, lambda u: sp.sin(u) / sp.cos(u)),
    lambda e: e.replace(sp.asin, lambda u: sp.pi / 2 - sp.acos(u)),
    lambda e: e.replace(sp.log, lambda u: sp.log(sp.expand(u**2)) / 2),
]


def mutated(e):
    piece = rng.choice([node for node in sp.preorder_traversal(e)])
    tiny = sp.Rational(1, 10 ** rng.choice([3, 6, 12, 20]))
    changes = [piece + 1, -piece, piece * 2, piece + tiny, piece * (1 + tiny), sp.Abs(piece), piece + tiny * x]
    if piece.func in FUNCTIONS:
        changes += [rng.choice(FUNCTIONS)(*piece.args), piece.args[0]]
    return e.xreplace({piece: rng.choice(changes)})


def real(value):
    if not isinstance(value, (int, mpmath.mpf)) or not mpmath.isfinite(value):
        raise ValueError
    return value


def bounded(function):
    return lambda u: real(function(u if abs(real(u)) < 1e5 else None))


REAL = {name: bounded(getattr(mpmath, name)) for name in "exp sinh cosh".split()}
REAL.update({name: lambda u, name=name: real(getattr(mpmath, name)(u)) for name in "sqrt log asin acos".split()})
REAL["abs"] = lambda u: abs(real(u))
POINTS = [
    [mpmath.mpf(rng.choice([-1, 1]) * rng.choice([rng.uniform(0, 4), 10 ** rng.uniform(-2, 3)])) for _ in "xy"]
    for _ in range(40)
]


def are_equal(a, b):
    """None unless both are real at five of SymPy's own points, in 120 digits."""
    both, gaps = sp.lambdify([x, y], [a, b], [REAL, "mpmath"]), []
    for point in POINTS:
        try:
            u, v = map(real, both(*point))
            gaps.append(abs(u - v) / (abs(u) + abs(v) + mpmath.mpf(10) ** -20))
        except (ValueError, TypeError, ZeroDivisionError):
            pass
    if len(gaps) < 5:
        return None
    return True if max(gaps) < 1e-60 else False if sorted(gaps)[-2] > 1e-40 else None


def written(e):
    """As SymPy prints it, as LaTeX, or as a student types it."""
    typed = re.sub(r"\*(?=[a-z(])", " ", str(e).replace("**", "^")).replace("log", "ln").replace("Abs", "abs")
    return rng.choice([str(e), sp.latex(e), typed.replace("pi", "π").replace("sqrt", "√")])


pairs = {True: [], False: []}
while min(map(len, pairs.values())) < count:
    solution = grown(rng.choice([1, 2, 2, 3]), rng.choice([[x], [x], [x, y]]))
    if not solution.free_symbols or len(str(solution)) > 120:
        continue
    for wanted in [True] * 3 + [False] * 2:
        if len(pairs[wanted]) >= count:
            continue
        try:
            answer = rng.choice(REWRITES)(solution) if wanted else mutated(solution)
            answer = rng.choice(REWRITES)(answer) if not wanted and rng.random() < 0.3 else answer
        except (TypeError, ValueError, AttributeError, RecursionError):
            continue
        is_fit = str(answer) != str(solution) and len(str(answer)) < 400
        is_real = not any(e.has(sp.I, sp.zoo, sp.nan, sp.re, sp.im, sp.arg) for e in (solution, answer))
        if is_fit and is_real and are_equal(solution, answer) is wanted:
            pairs[wanted].append([str(solution), written(answer)])
json.dump({"equal": pairs[True], "unequal": pairs[False]}, sys.stdout)
