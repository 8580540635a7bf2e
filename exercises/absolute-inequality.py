import random

a, b, c = random.randint(2, 5), random.randint(1, 9), random.randint(3, 12)

#< #exercise >#
{
    "context": (
        f"A part is accepted if {a} times its length $x$ is less than {c} away from {10 * b}. "
        "Write this as an inequality in $x$."
    ),
    "parts": [{"type": "equation", "variables": ["x"]}],
    "random": {"a": a, "target": 10 * b, "c": c},
}
#< /exercise >#

#< #solution >#
{
    "solutions": f"abs({a}*x - {10 * b}) < {c}",
    "feedback": [[{"answer": f"{a}*x - {10 * b} < {c}", "message": "A part can be too short as well.", "credit": 0.5}]],
    "explanation": rf"The distance is $|{a}x - {10 * b}|$. Solved, it is ${10 * b - c}/{a} < x < {10 * b + c}/{a}$.",
}
#< /solution >#
