import numpy as np
import pandas as pd

rng = np.random.default_rng(#< SEED >#)
flats = pd.DataFrame({"area": rng.integers(30, 111, size=12), "distance": rng.integers(1, 16, size=12)})
flats["rent"] = (450 + 11 * flats.area - 22 * flats.distance + rng.normal(0, 90, size=12)).astype(int)
area, distance = rng.integers(55, 86), rng.integers(5, 11)

#< #exercise >#
rows = "\n".join(f"| {flat.area} | {flat.distance} | {flat.rent} |" for flat in flats.itertuples())
{
    "context": (
        "These made-up data describe 12 flats. Use software to regress rent on area and on distance from the city "
        "centre, by least squares with an intercept.\n\n"
        f"| Area (m²) | Distance (km) | Monthly rent (€) |\n| --: | --: | --: |\n{rows}"
    ),
    "questions": [
        "Give the intercept, the coefficient of area and the coefficient of distance, in that order, to 2 decimals.",
        f"Predict the rent of a flat of {area} m² at {distance} km, to the nearest euro.",
    ],
    "parts": [{"type": "vector", "decimals": 2, "points": 2}, {"type": "number", "abs": 1, "unit": "€"}],
    "random": {"flats": flats, "area": area, "distance": distance},
}
#< /exercise >#

#< #solution >#
from statsmodels.formula.api import ols

b0, b1, b2 = ols("rent ~ area + distance", flats).fit().params
rent = b0 + b1 * area + b2 * distance
{
    "solutions": [[b0, b1, b2], rent],
    "explanation": (
        rf"Fitting `rent ~ area + distance` gives ${b0:.2f} {b1:+.2f}\,\text{{area}} {b2:+.2f}\,\text{{distance}}$. "
        f"With an area of {area} and a distance of {distance}, that is €{rent:.0f}."
    ),
}
#< /solution >#
