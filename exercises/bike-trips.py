import pandas as pd

# Six trips by each kind of rider, in a shuffled order.
trips = pd.read_csv("bike-trips.csv").groupby("rider").sample(6, random_state=#< SEED >#)
trips = trips.sample(frac=1, random_state=#< SEED >#)

#< #exercise >#
rows = "\n".join(f"| {trip.rider} | {trip.minutes} |" for trip in trips.itertuples())
{
    "context": f"These are 12 trips from the made-up log of a bike hire.\n\n| Rider | Minutes |\n| --- | --: |\n{rows}",
    "questions": [
        "Find the mean length of the casual riders' trips, to 1 decimal.",
        "Find the mean length of the members' trips, to 1 decimal.",
    ],
    "parts": [{"type": "number", "decimals": 1, "unit": "min"}] * 2,
    "random": {"trips": trips},
}
#< /exercise >#

#< #solution >#
totals = trips.groupby("rider").minutes.sum()
means = totals / 6
{
    "solutions": [means.casual, means.member],
    "explanation": (
        f"Total each group's six trips. The casual riders' mean is ${totals.casual}/6 = {means.casual:.1f}$ minutes, "
        f"and the members' is ${totals.member}/6 = {means.member:.1f}$."
    ),
}
#< /solution >#
