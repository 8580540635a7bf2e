import numpy as np

rng = np.random.default_rng(#< SEED >#)
shapes = {
    "Skewed to the left": [1, 3, 5, 9, 15, 24, 16],
    "Roughly symmetric, with one peak": [2, 8, 16, 24, 16, 8, 2],
    "Skewed to the right": [16, 24, 15, 9, 5, 3, 1],
    "Two separate peaks": [6, 20, 10, 2, 10, 20, 6],
}
shape = rng.choice(list(shapes))
counts = shapes[shape] + rng.integers(0, 3, size=7)
starts = np.arange(30, 100, 10)
cutoff = rng.choice([50, 60, 70, 80])

#< #exercise >#
import matplotlib.pyplot as plt

fig, ax = plt.subplots(figsize=(6, 3.5), layout="constrained")
ax.bar_label(ax.bar(starts, counts, width=10, align="edge", edgecolor="white"))
ax.set(xlabel="Score", ylabel="Students", ylim=(0, 30))
{
    "context": "The histogram shows the scores in an exam. Each bar includes its left edge.\n\n![](figure:1)",
    "questions": [
        "Which phrase best describes the distribution?",
        f"What proportion of the students scored {cutoff} or more? Give 3 decimals.",
    ],
    "parts": [{"type": "choice", "options": list(shapes)}, {"type": "number", "decimals": 3}],
    "random": {"starts": starts, "counts": counts, "cutoff": cutoff},
}
#< /exercise >#

#< #solution >#
above = counts[starts >= cutoff]
share = above.sum() / counts.sum()
{
    "solutions": [shape, share],
    "explanation": (
        f"Count the peaks, and look for a longer tail, which names the skew. This one is {shape.lower()}. "
        f"The bars from {cutoff} up hold ${' + '.join(map(str, above))} = {above.sum()}$ "
        f"of the {counts.sum()} students, a proportion of {share:.3f}."
    ),
}
#< /solution >#
