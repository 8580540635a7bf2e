tosses = 3

#< #exercise >#
{
    "context": (
        "An exercise need not use its seed. This one draws no random numbers, so every seed gives the same question. "
        "That suits a worked example, but not marks, since everyone has the same answer.\n\n"
        f"A fair coin is tossed {tosses} times. Find the probability of at least one head, to 3 decimals."
    ),
    "parts": [{"type": "number", "decimals": 3}],
    "random": {"tosses": tosses},
}
#< /exercise >#

#< #solution >#
chance = 1 - 0.5**tosses
{
    "solutions": [chance],
    "explanation": f"Only a run of tails has no head, so the answer is $1 - (1/2)^{tosses} = {chance}$, on any seed.",
}
#< /solution >#
