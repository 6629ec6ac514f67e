"""Small data sets for the fronts of the tests on several series."""

import numpy as np

NAMES = ["tbill_rate", "inflation", "unemployment"]
"""The example's series that the worked values use."""
QUICK = {"inference": "simulation", "replications": 199}
HOSTILE = "<script>$\\nope{$ & 5% #</script>\x1b[2J"


def related(count, n=80, seed=0, cointegrated=True):
    """`y` is the sum of the other series, which are walks, plus white noise or else another walk."""
    shocks = np.random.default_rng(seed).standard_normal((count, n))
    walks = shocks.cumsum(axis=1)
    y = walks[1:].sum(axis=0) + (shocks if cointegrated else walks)[0]
    series = {"y": y} | {f"x{at}": own for at, own in enumerate(walks[1:], 1)}
    return {name: own.round(5).tolist() for name, own in series.items()}


def panel():
    """Stacked columns. Peru's series are cointegrated, Fiji's are not, and Chad's are too short."""
    groups = {"Peru": related(2), "Fiji": related(2, seed=4, cointegrated=False), "Chad": related(2, n=12)}
    return {
        "country": [name for name, own in groups.items() for _ in own["y"]],
        "year": [1940 + at for own in groups.values() for at in range(len(own["y"]))],
        **{name: [value for own in groups.values() for value in own[name]] for name in ("y", "x1")},
    }
