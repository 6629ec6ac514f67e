"""Lookups on the shipped tables."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import norm

from app.families.registry import FAMILIES
from app.runtime import errors
from app.surfaces.distributions import Draws, Tabulated
from app.tabulate.plans import shipped_plan
from simulate.summary import NORMAL_SCORES


def sizes(least):
    return st.none() | st.integers(least, 300) | st.integers(least, 10**6)


def points(least, **parameters):
    return st.fixed_dictionaries({"n": sizes(least), **parameters})


def blocks(low, high):
    return points(20, b=st.floats(low, high), robust=st.booleans()).filter(
        lambda p: p["n"] and p["b"] * p["n"] >= 3
    )


TREND, K = st.sampled_from(["c", "ct"]), st.floats(0.1, 7)
BREAK = {"delta": st.floats(0, 1.5), "b": st.floats(0.0066, 0.5)}
POINTS = {
    "pooled-fixed-b": blocks(0.015, 0.9),
    "pooled-small-b": blocks(1e-5, 0.6),
    "mw": points(25, **BREAK),
    "sv": points(50, **BREAK, c_level=st.sampled_from([0.01, 0.05, 0.1])),
    "kss-ff": points(20, k=K, trend=TREND)
    | points(20, k_max=st.integers(1, 7), k_step=st.sampled_from([0.1, 1])),
    "mdf": points(30, breaks=st.integers(1, 3)),
    "fourier-adf": points(25, k=K, trend=TREND),
    "fourier-lm": points(25, k=K),
    "ckp": st.just({})
    | st.fixed_dictionaries({"fraction": st.floats(0.1, 0.9)})
    | st.fixed_dictionaries({"fraction": st.floats(0.1, 0.45), "fraction2": st.floats(0.55, 0.9)}),
}
POINTS["kss-ff"] |= points(25, k=st.floats(7, 10), trend=TREND) | points(25, k_max=st.integers(8, 10))
POINTS["mw"] |= points(25, delta=BREAK["delta"], b=st.floats(0.5, 1))
POINTS["gregory-hansen"] = points(30, regressors=st.integers(1, 3)) | points(47, regressors=st.integers(4, 6))
POINTS["phillips-ouliaris"] = points(
    30, regressors=st.integers(1, 11), form=st.sampled_from(["z-t", "z-alpha"]), bandwidth=st.integers(0, 9)
)
POINTS["ardl-bounds"] = points(
    41,
    regressors=st.integers(1, 10),
    case=st.integers(1, 5),
    form=st.sampled_from(["f", "t", "f-regressors"]),
    bound=st.sampled_from(["upper", "lower"]),
    order=st.integers(0, 2),
)
POINTS["mw"] |= points(
    25,
    delta=BREAK["delta"],
    b=st.floats(0.03, 0.08),
    functional=st.sampled_from(["mean", "sup", "exp"]),
    model=st.sampled_from(["level", "both"]),
)


def planned_points(family):
    """For a family whose parameters all match exactly."""
    cells = st.sampled_from(shipped_plan(family).wanted)
    return st.builds(dict.__or__, cells, points(family.least_n))


@pytest.mark.parametrize("family", FAMILIES)
@settings(max_examples=40)
@given(data=st.data())
def test_anywhere_in_range_p_values_invert_monotone_critical_values(product, family, data):
    point = data.draw(POINTS[family] if family in POINTS else planned_points(FAMILIES[family]))
    levels = [0.0001, data.draw(st.floats(0.0002, 0.04)), 0.05, data.draw(st.floats(0.06, 0.9)), 0.9999]
    answer = product.critical_values(family, level=levels, **point)
    values = [entry.value for entry in answer.critical_values]
    assert values == sorted(values, reverse=answer.tail == "right")
    for entry in answer.critical_values:
        if abs(entry.value) < 1e-300:
            assert "underflow" in [notice.code for notice in answer.warnings]
            continue
        assert 0 < entry.standard_error < math.inf
        assert product.p_value(family, entry.value, **point).p_value == pytest.approx(entry.level, rel=1e-7)


@pytest.mark.parametrize(
    ("family", "statistic", "expected"),
    [
        ("adf", -50, (0.0001, "at_most")),
        ("adf", 50, (0.9999, "at_least")),
        ("mw", 1e300, (0.0001, "at_most")),
        ("mw", 0, (0.9999, "at_least")),
    ],
)
def test_past_the_last_quantile(product, family, statistic, expected):
    answer = product.p_value(family, statistic, **FAMILIES[family].example)
    assert (answer.p_value, answer.p_value_bound) == expected


@pytest.mark.parametrize(
    ("family", "point"),
    [
        ("pooled-fixed-b", {"b": 0.91}),
        ("pooled-fixed-b", {"b": 0.014}),
        ("pooled-fixed-b", {"b": 0.1, "n": 29}),
        ("pooled-small-b", {"b": 0.61, "n": 100}),
        ("mw", {"delta": 1.501}),
        ("mw", {"delta": -0.001}),
        ("mw", {"delta": 1, "b": 0.005}),
        ("mw", {"delta": 1, "trim": 0.15}),
        ("sv", {"delta": 1, "b": 0.1, "n": 49}),
        ("kss-ff", {"k": 10.01}),
        ("kss-ff", {"k": 7.01, "n": 24}),
        ("kss-ff", {"k": 0.09}),
        ("kss-ff", {"k_max": 11}),
        ("sv", {"delta": 1, "b": 0.51}),
        ("kss-ff", {"k_step": 0.5}),
        ("mdf", {"trim": 0.1}),
        ("adf", {"n": 19}),
        ("mw", {"delta": 1, "b": 0.1, "functional": "sup"}),
        ("ckp", {"fraction": 0.05}),
        ("ckp", {"fraction": 0.4, "fraction2": 0.45}),
        ("t-lambda", {"trim": 0.15}),
        ("t-lambda", {"n": 39}),
    ],
)
def test_nothing_is_extrapolated(product, family, point):
    with pytest.raises(errors.OutsideTable) as caught:
        product.critical_values(family, **point)
    request = caught.value.members["simulation"]
    assert request["path"] == f"/v1/{family}/simulations"
    assert point.items() <= request["body"].items()


def test_the_small_b_limit_is_exactly_normal(product):
    answer = product.p_value("pooled-small-b", -4.5)
    assert (answer.p_value, answer.standard_error) == (pytest.approx(norm.cdf(-4.5)), 0)
    with pytest.raises(errors.InvalidRequest, match="no b"):
        product.critical_values("pooled-small-b", b=0.1)


def test_what_is_substituted_is_said(product):
    raised = product.critical_values("mw", delta=1, b=0.01, n=50)
    assert (raised.parameters["b"], raised.warnings[0].code) == (0.04, "b_raised")
    limitless = product.critical_values("sv", delta=1, b=0.1)
    assert (limitless.parameters["n"], limitless.warnings[0].code) == (2000, "no_limit")


def test_a_quantiles_standard_error_is_the_textbook_one():
    (estimate,) = Tabulated(NORMAL_SCORES, 2 * NORMAL_SCORES, 1e6, "right").critical_values([0.05])
    assert estimate.value == pytest.approx(2 * norm.isf(0.05))
    assert estimate.standard_error == pytest.approx(
        math.sqrt(0.05 * 0.95 / 1e6) / norm.pdf(estimate.value, scale=2)
    )


def test_draws_use_the_rank_that_makes_the_test_exact():
    left, right = Draws.of(np.arange(1.0, 100), "left"), Draws.of(np.arange(1.0, 100), "right")
    assert [e.value for e in left.critical_values([0.01, 0.05, 0.059, 0.29])] == [1, 5, 5, 29]
    assert [left.p_value(x).value for x in (0, 4.9, 5, 1000)] == [0.01, 0.05, 0.06, 1]
    assert (right.critical_values([0.05])[0].value, right.p_value(95).value) == (95, 0.06)
    assert not left.serves(0.009)


@pytest.mark.parametrize("delta", [5e-324, 1e-310, 1e-300, 1e-13, 1e-11])
def test_a_hair_from_a_node_is_the_nodes_value(product, delta):
    for family in ("mw", "sv"):
        expected = product.critical_value(family, delta=0, b=0.1)
        assert product.critical_value(family, delta=delta, b=0.1) == pytest.approx(expected)
