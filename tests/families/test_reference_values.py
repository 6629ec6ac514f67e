"""Statistics against other implementations: see tests/reference/README.md."""

import csv
import itertools
import json
from pathlib import Path

import numpy as np
import pytest
from arch.unitroot import ADF, DFGLS, KPSS, PhillipsPerron, ZivotAndrews
from statsmodels.tsa.adfvalues import mackinnoncrit

from app.web.example import example_columns, example_series

REFERENCE = Path(__file__).parent.parent / "reference"
WORKED = [json.loads(line) for line in (REFERENCE / "worked-values.jsonl").read_text().splitlines()]
MORE = [json.loads(line) for line in (REFERENCE / "more-worked-values.jsonl").read_text().splitlines()]
URTREND = list(csv.DictReader((REFERENCE / "urtrend-statistics.csv").read_text().splitlines()))


@pytest.mark.parametrize("case", WORKED, ids=lambda case: f"{case['family']}-{case['series']}")
def test_worked_values(product, case):
    labels = example_columns()["quarter"]
    result = product.test(case["family"], example_series(case["series"]), labels, **case["options"])
    details = result.details.model_dump()
    assert result.lags == case.get("lags")
    if "statistic" in case:
        assert result.statistic == pytest.approx(case["statistic"], abs=1e-6)
    for name, expected in case["details"].items():
        if name == "breaks":
            assert details[name] == [entry | {"label": labels[entry["position"] - 1]} for entry in expected]
        else:
            assert details[name] == pytest.approx(expected, abs=1e-3 if name == "delta" else 1e-6)


@pytest.mark.parametrize("case", MORE, ids=lambda case: f"{case['family']}-{case['series']}")
def test_more_worked_values(product, case):
    result = product.test(
        case["family"], example_series(case["series"]), inference="table", **case["options"]
    )
    found = result.details.model_dump() | {"statistic": result.statistic}
    found["positions"] = [entry["position"] for entry in found.get("breaks", [])]
    for name, expected in case["expected"].items():
        assert found[name] == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("row", URTREND, ids=lambda row: "-".join(list(row.values())[:4]))
def test_urtrend(product, row):
    options = {name: row[name] for name in ("center", "lags", "robust")}
    for family, column in (("pooled-fixed-b", "fixed_b"), ("pooled-small-b", "small_b")):
        result = product.test(family, example_series(row["series"]), **options)
        assert result.statistic == pytest.approx(float(row[column]), abs=1e-9)


@pytest.mark.parametrize("lags", [0, 1, 7])
@pytest.mark.parametrize(("family", "peer", "trends"), [("adf", ADF, "n c ct"), ("dfgls", DFGLS, "c ct")])
def test_arch(product, family, peer, trends, lags):
    for name in ("log_real_gdp", "real_rate"):
        for trend in trends.split():
            y = example_series(name)
            expected = peer(np.array(y), lags=lags, trend=trend).stat
            assert product.test(family, y, trend=trend, lags=lags).statistic == pytest.approx(
                expected, abs=1e-8
            )


@pytest.mark.parametrize("name", ["log_real_gdp", "real_rate", "unemployment"])
def test_kpss_pp_and_zivot_andrews_equal_arch(product, name):
    y = np.array(example_series(name))

    def ours(family, **options):
        return product.test(family, y, inference="table", **options)

    for trend in ("c", "ct"):
        for bandwidth, lags in ((0, 0), (7, 7), (150, 150), ("auto", None)):
            result, peer = ours("kpss", trend=trend, bandwidth=bandwidth), KPSS(y, lags, trend)
            assert (result.statistic, result.details.bandwidth) == (pytest.approx(peer.stat), peer.lags)
    for trend, (form, kind) in itertools.product(("n", "c", "ct"), (("z-t", "tau"), ("z-alpha", "rho"))):
        for bandwidth, lags in ((0, 0), (7, 7), ("long", None)):
            result, peer = (
                ours("pp", trend=trend, form=form, bandwidth=bandwidth),
                PhillipsPerron(y, lags, trend, kind),
            )
            assert (result.statistic, result.details.bandwidth) == (pytest.approx(peer.stat), peer.lags)
    for (model, trend), lags in itertools.product(
        (("level", "c"), ("slope", "t"), ("both", "ct")), (0, 3, "aic")
    ):
        result = ours("zivot-andrews", model=model, lags=lags)
        peer = ZivotAndrews(y, None if lags == "aic" else lags, trend, max_lags=14)
        # arch's hinge alone starts a date earlier, so it has another first date and another last.
        if model != "slope" or 31 < result.details.breaks[0].position < 172:
            assert (result.statistic, result.lags) == (pytest.approx(peer.stat), peer.lags)


@pytest.mark.parametrize("trend", ["n", "c", "ct"])
@pytest.mark.parametrize("n", [20, 30, 50, 100, 250, 1000, None])
def test_adf_agrees_with_mackinnon_within_the_contract(product, trend, n):
    values = mackinnoncrit(1, trend, n - 1 if n else np.inf)  # his T counts the regression's rows
    for level, value in zip((0.01, 0.05, 0.1), values, strict=True):
        assert product.p_value("adf", value, trend=trend, n=n).p_value == pytest.approx(
            level, abs=0.0005 + 0.03 * level
        )


@pytest.mark.parametrize(
    ("level", "expected"),
    [
        (0.01, [10.8, 5.9, 4.8, 2.2, 2.2]),
        (0.05, [6.70, 3.92, 3.29, 1.36, 1.35]),
        (0.1, [5.25, 3.18, 2.68, 1.12, 1.10]),
    ],
)
def test_sv_constant(product, level, expected):
    """Against a separate calibration on 100,000 paths, whose noise is 1% to 3%; and by its definition."""
    for b, c in zip((0.02, 0.06, 0.08, 0.28, 0.3), expected, strict=True):
        sv = product.critical_values("sv", b=b, delta=1, n=2000, c_level=level, level=[level])
        assert sv.c == pytest.approx(c, rel=0.09 if level == 0.01 else 0.04)
        # The level is read from SV's distribution: it is the flatter, so MW's noise hardly moves it.
        mw = product.critical_value("mw", level, b=b, delta=0, n=2000)
        found = product.p_value("sv", mw, b=b, delta=1, n=2000, c_level=level).p_value
        assert found == pytest.approx(level, abs=0.0005 + 0.03 * level)


def test_a_searched_k_has_its_own_distribution(product):
    """A separate simulation puts the 5% values near −4.05 and −4.40."""
    assert product.critical_value("kss-ff", n=500) == pytest.approx(-4.05, abs=0.02)
    assert product.critical_value("kss-ff", n=500, trend="ct") == pytest.approx(-4.40, abs=0.02)


def test_fixed_b_tends_to_a_normal_with_variance_two_thirds(product):
    quartiles = [product.critical_value("pooled-fixed-b", level, b=0.015) for level in (0.25, 0.75)]
    assert (quartiles[1] - quartiles[0]) / 1.349 == pytest.approx((2 / 3) ** 0.5, abs=0.015)
