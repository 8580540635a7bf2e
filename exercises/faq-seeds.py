import random

seed = #< SEED >#
dice = [random.randint(1, 6) for _ in range(3)]
uses = ["Practice", "Marks"]

#< #exercise >#
{
    "context": (
        "Every instance of an exercise comes from a **seed**, a whole number. The same seed gives the same instance, "
        "so you can come back to it or share it. Odd seeds are for practice, and even seeds are for marks.\n\n"
        f"This instance has seed {seed}, and its three dice show {dice[0]}, {dice[1]} and {dice[2]}."
    ),
    "questions": ["What will the dice add up to if you ask for this seed again tomorrow?", "What is this seed for?"],
    "parts": [{"type": "number"}, {"type": "choice", "options": uses}],
    "random": {"dice": dice},
}
#< /exercise >#

#< #solution >#
parity, use = ("odd", uses[0]) if seed % 2 else ("even", uses[1])
{
    "solutions": [sum(dice), use],
    "explanation": (
        f"Seed {seed} gives the same dice again, so the total is still ${' + '.join(map(str, dice))} = {sum(dice)}$. "
        f"The seed is {parity}, so it is for {use.lower()}."
    ),
}
#< /solution >#
