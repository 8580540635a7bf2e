import random

k, base = random.randint(2, 9), random.randint(2, 9)
LADDER = [r"$\ln x$", r"$\sqrt{x}$", "$x$", r"$x \ln x$", f"$x^{k}$", f"${base}^x$", "$x^x$"]
rungs = random.sample(range(len(LADDER)), 4)

#< #exercise >#
{
    "context": r"Order these functions by how fast they grow as $x \to \infty$, the slowest first.",
    "parts": [{"type": "order", "options": [LADDER[rung] for rung in rungs], "partial": True, "points": 3}],
}
#< /exercise >#

#< #solution >#
{
    "solutions": [LADDER[rung] for rung in sorted(rungs)],
    "explanation": "Any positive power outgrows a logarithm, and any exponential outgrows a power.",
}
#< /solution >#
