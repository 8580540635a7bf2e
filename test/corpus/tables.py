import numpy as np
import pandas as pd

rows = pd.MultiIndex.from_product([["North", "South"], ["2025", "2026"]], names=["Region", "Year"])
columns = pd.MultiIndex.from_product([["Sales", "Costs"], ["Q1", "Q2"]])
merged = pd.DataFrame(np.arange(101, 117).reshape(4, 4), index=rows, columns=columns)
prices = pd.DataFrame({"Price ($)": [1.5, 2.25], "Cost ($)": [201, 202], "Rule": ["$x < 1$", "$a_1$"]})
wide = pd.DataFrame([np.arange(3001, 3015)], columns=[f"Week{n}" for n in range(1, 15)])
{
    "context": (
        f"Merged cells: {merged.to_html()} **Bold** straight after it.\n\n"
        f"Styled:\n{prices.style.to_html()}\nFrom a notebook:\n{prices._repr_html_()}\n\n"
        f"Wide:\n\n{wide.to_html(index=False)}\n\n"
        "| Price ($) | Cost ($) | $P(A|B)$ |\n|--:|--:|:-:|\n| 301 | 302 | 303 |\n\n"
        '<!-- html table generated in R by xtable -->\n<table border=1>\n<tr> <th> x </th> <th> y </th> </tr>\n\n'
        '    <tr> <td align="right"> 401 </td> <td align="right"> 402 </td> </tr>\n</table>'
    ),
    "parts": [{"type": "number"}],
    "solutions": 110,
}
