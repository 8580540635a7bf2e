import numpy as np

rng = np.random.default_rng(#< SEED >#)
prevalence = rng.integers(1, 9) / 100
sensitivity, specificity = rng.integers(85, 99, size=2) / 100

#< #exercise >#
{
    "context": (
        f"In a population, {prevalence:.0%} of people have a certain condition. A screening test is positive for "
        f"{sensitivity:.0%} of those who have it, and negative for {specificity:.0%} of those who do not. "
        "One person is chosen at random and tested."
    ),
    "questions": [
        "Find the probability that the test is positive, to 3 decimals.",
        "The test is positive. Find the probability that the person has the condition, to 3 decimals.",
    ],
    "parts": [{"type": "number", "decimals": 3}, {"type": "number", "decimals": 3, "points": 2}],
    "random": {"prevalence": prevalence, "sensitivity": sensitivity, "specificity": specificity},
}
#< /exercise >#

#< #solution >#
true_positive = prevalence * sensitivity
positive = true_positive + (1 - prevalence) * (1 - specificity)
{
    "solutions": [positive, true_positive / positive],
    "explanation": (
        rf"Add the true and the false positives: $P(+) = {prevalence} \times {sensitivity} + "
        rf"{1 - prevalence:.2f} \times {1 - specificity:.2f} = {positive:.4f}$. By Bayes' rule, "
        rf"$P(\text{{condition}} \mid +) = {true_positive:.4f}/{positive:.4f} = {true_positive / positive:.3f}$."
    ),
}
#< /solution >#
