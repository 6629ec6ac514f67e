"""A result on several series names them, and its plot has them all, with the long-run relation."""

import numpy as np
import pytest

from app.web.example import example_series

SERIES = {
    "inflation": [1e3 * own for own in example_series("inflation")],
    "tbill_rate": example_series("tbill_rate"),
    "unemployment": example_series("unemployment"),
}


@pytest.mark.parametrize("case", [1, 2, 3, 4, 5])
@pytest.mark.parametrize("family", ["johansen", "ardl-bounds"])
def test_the_plotted_relation_has_the_results_coefficients(http, family, case):
    asked = {"dependent": "tbill_rate", "case": case, "inference": "simulation", "replications": 99}
    result = http.post(f"/v1/{family}/test", json=asked | {"series": SERIES, "plot": True}).json()
    plot, details = result["plot"], result["details"]
    assert result["names"] == ["tbill_rate", "inflation", "unemployment"]
    assert {"tbill_rate": plot["series"], **plot["others"]} == SERIES
    relation = details.get("long_run") or {name: -own for name, own in details["vectors"][0].items()}
    t = np.arange(1.0, result["n"] + 1)
    columns = plot["others"] | {"constant": t**0, "trend": t}
    stated = sum(relation.get(name, 0) * np.array(own) for name, own in columns.items())
    free = np.polyval(np.polyfit(t, plot["series"] - stated, int(case == 5)), t) if case > 2 else 0
    assert plot["trend"] == pytest.approx(stated + free, abs=1e-8)


def test_the_bounds_tests_give_their_bounds(http):
    """Pesaran, Shin and Smith (2001), case 3, two regressors, 5%. The tolerance is three standard errors of
    9,999 draws, 0.17, plus 0.08 for n = 202."""
    body = {"series": SERIES, "order": 1, "inference": "simulation"}
    details = http.post("/v1/ardl-bounds/test", json=body).json()["details"]
    for name, printed in {"f": [3.79, 4.85], "t": [-2.86, -3.53]}.items():
        bounds = [details[name][f"{own}_critical_value"] for own in ("lower", "upper")]
        assert bounds == pytest.approx(printed, abs=0.25)
