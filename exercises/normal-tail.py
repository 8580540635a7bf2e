import numpy as np
from scipy import stats

mean, sd = 1, 0.1
np.random.seed(#< SEED >#)
x = round(np.random.normal(mean, sd), 2)

#< #exercise >#
{
    "context": (
        f"A machine fills bottles. The volume $X$ in one bottle is normal with mean {mean} litre and standard "
        f"deviation {sd} litres. Find $P(X > {x})$, to 2 decimals."
    ),
    "parts": [{"type": "number", "decimals": 2}],
    "random": {"X": x},
}
#< /exercise >#

#< #solution >#
z = (x - mean) / sd
chance = round(stats.norm.sf(z), 2)
{
    "solutions": chance,
    "explanation": (
        f"Standardise: $z = ({x} - {mean})/{sd} = {z:.1f}$. "
        f"The area under the standard normal curve to the right of $z$ is ${chance:.2f}$."
    ),
    "random": {"X": x},
}
#< /solution >#
