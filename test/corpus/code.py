INSIDE = "```python\nfor n in range(3):\n    total += n\n    print(total)\n```"
AFTER = "```python\nfor n in range(3):\n    total += n\nprint(total)\n```"
{
    "context": "Compute 2*3*4, a**2 + b**2 and (x)*(y)*(z). Compare COUNT(*) with SUM(*), for the *n*th **row**.\n\n"
    "```r\nfit <- lm(y ~ x, data = d)  # costs $5 or $x$\nd$y[d$x < 1]\n```\n\n"
    "Tea is $3 and cake $5. If a<b and c>d, use the <div> tag, `<table></table>`, H<sub>2</sub>O and 5 < 6 & café.",
    "questions": ["Which prints once?", "Which is valid?"],
    "parts": [
        {"type": "choice", "options": [INSIDE, AFTER]},
        {"type": "multi", "options": ["if x:\n    y()", "if x:\ny()"]},
    ],
    "solutions": [AFTER, ["if x:\n    y()"]],
}
