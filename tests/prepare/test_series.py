"""What every family must do with good, awkward and bad series."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from app.families.registry import FAMILIES
from app.runtime import errors
from tests.helpers import literal
from tests.helpers.series import SINGLE, paths, takes, walk

every_family = pytest.mark.parametrize("family", SINGLE)
WITH_LAGS = [name for name in SINGLE if takes(name, "lags")]


@every_family
@settings(max_examples=8)
@given(
    seed=st.integers(0, 1000),
    scale=st.sampled_from([1e-100, 1e100, 3.7, -1]),
    shift=st.sampled_from([0, 1e6]),
)
def test_scale_and_shift_change_nothing(product, family, seed, scale, shift):
    y = np.array(walk(120, seed))
    before, after = product.test(family, y), product.test(family, scale * (y + shift * y.std()))
    assert after.statistic == pytest.approx(before.statistic, rel=1e-6, abs=1e-6)
    assert after.p_value == pytest.approx(before.p_value, abs=1e-6)
    assert after.lags == before.lags


@every_family
@settings(max_examples=15)
@given(
    seed=st.integers(0, 1000),
    rho=st.sampled_from([0, 0.8, 0.9, 1]),
    level=st.floats(0.01, 0.99),
    inference=st.sampled_from(["table", "asymptotic", "simulation", "bootstrap"]),
)
def test_verdict_p_value_and_critical_values_agree(product, family, seed, rho, level, inference):
    level = 0.1 if FAMILIES[family].level_parameter else level
    result = product.test(
        family, paths(1, 70, seed, rho=rho)[0], level=level, inference=inference, replications=99
    )
    assert result.reject == (result.p_value <= level)
    assert level in [entry.level for entry in result.critical_values]
    for entry in result.critical_values:
        beyond = result.statistic < entry.value if result.tail == "left" else result.statistic > entry.value
        assert beyond == (result.p_value <= entry.level)
    assert inference == result.source.method


ODD = np.arange(1.0, 200, 2)
DEGENERATE = {
    "constant": [3.3] * 100,
    "zeros": [0.0] * 100,
    "constant but for rounding": [0.1 * 3, 0.3] * 50,
    "1, 3, 5, …": ODD,
    "the same, offset": ODD + 1e-8,
    "the same, one value offset": ODD + 1e-8 * (ODD == 7),
    "a line far from zero": 1e9 + 0.1 * ODD,
    "a huge line": 1e305 * ODD,
}


@every_family
@pytest.mark.parametrize("kind", DEGENERATE)
def test_degenerate_series(product, family, kind):
    with pytest.raises(errors.DegenerateSeries):
        product.test(family, DEGENERATE[kind])


WAVE = 2 + np.sin(2 * np.pi * np.arange(1, 101) / 100)


@pytest.mark.parametrize(
    ("family", "series", "options"),
    [
        *[(name, WAVE, {"lags": 0}) for name in ("kss-ff", "fourier-adf", "fourier-lm")],
        *[(name, ODD + 3 * literal.hinge(100, 40), {}) for name in ("mw", "sv", "mdf", "ckp", "t-lambda")],
        *[
            (name, ODD + 3 * literal.hinge(100, 40) + 9 * (ODD > 80), options)
            for name, options in [
                ("mw", {"model": "both"}),
                *(
                    (name, {"lags": lags})
                    for name in ("zivot-andrews", "lee-strazicich")
                    for lags in (0, "bic")
                ),
            ]
        ],
        ("pp", 1.05**ODD, {}),
        ("sv", ODD**3, {}),
        ("adf", 1.05**ODD, {}),
        ("adf", WAVE, {}),
        ("pooled-fixed-b", WAVE, {}),
    ],
)
def test_a_series_that_the_test_fits_exactly(product, family, series, options):
    with pytest.raises(errors.DegenerateSeries):
        product.test(family, series, **options)


@every_family
def test_long_flat_stretches_work(product, family):
    """A policy rate: cut in steps, held for years, raised, and held again."""
    rate = np.repeat(
        [5.25, 4.75, 4.5, 3, 2, 1, 0.25, 0.5, 0.75, 1.25, 2.5, 1.75, 0.25],
        [14, 1, 2, 3, 6, 2, 84, 12, 3, 9, 14, 5, 24],
    )
    for options in [{}, {"inference": "bootstrap"}, {"lags": 4}][: 2 + (family in WITH_LAGS)]:
        result = product.test(family, rate, **options)
        assert math.isfinite(result.statistic)
        assert 0 < result.p_value <= 1


@every_family
@settings(max_examples=40)
@given(
    changes=st.dictionaries(
        st.integers(0, 109), st.sampled_from([1.0, -0.25, 1e-9, 1e9, 1e308, -1e308]), max_size=4
    ),
    held=st.booleans(),
)
def test_a_series_that_barely_moves_gets_a_finite_answer_or_a_named_error(product, family, changes, held):
    y = np.zeros(110)
    for position, value in sorted(changes.items()):
        y[position : None if held else position + 1] = value
    try:
        answer = product.test(family, y, replications=19, plot=True).model_dump_json()
    except errors.DegenerateSeries:
        return
    assert '"statistic":null' not in answer
    assert '"value":null' not in answer


@every_family
def test_missing_values(product, family):
    y = walk(110)
    padded, plain = (
        product.test(family, [None, None, *y, None], list(range(1900, 2013))),
        product.test(family, y),
    )
    assert (padded.n, padded.statistic, padded.warnings[0].code) == (
        110,
        plain.statistic,
        "missing_ends_dropped",
    )
    for moved, original in zip(
        getattr(padded.details, "breaks", []), getattr(plain.details, "breaks", []), strict=True
    ):
        assert (moved.position, moved.label) == (original.position + 2, str(1901 + original.position))
    for bad, position in [(None, 8), (math.nan, 1), (math.inf, 111), (-math.inf, 50)]:
        with pytest.raises(errors.MissingValue, match=f"Position {position} "):
            product.test(family, [*y[: position - 1], bad, *y[position - 1 :]])


@every_family
def test_length_limits(product, family):
    least = FAMILIES[family].least_n
    assert product.test(family, walk(least), replications=99).n == least
    for series in ([], [None] * 200, walk(least - 1)):
        with pytest.raises(errors.SeriesTooShort, match=f"at least {least}"):
            product.test(family, series)
    with pytest.raises(errors.TooLarge, match="100,000"):
        product.test(family, [1.0] * 100_001)
    with pytest.raises(errors.TooLarge, match="Reduce replications"):
        product.test(family, walk(20_000), inference="simulation", replications=10**6)


@pytest.mark.parametrize("family", WITH_LAGS)
@pytest.mark.parametrize("option", ["lags", "max_lags"])
def test_too_many_lags(product, family, option):
    with pytest.raises(errors.SeriesTooShort, match=f"{option}=19"):
        product.test(family, walk(40), **{option: 19})


@pytest.mark.parametrize(
    ("family", "n", "options", "error", "named"),
    [
        ("pooled-fixed-b", 25, {"lags": 6}, errors.SeriesTooShort, "lags"),
        ("pooled-fixed-b", 100, {"b": 0.2, "block_length": 20}, errors.InvalidRequest, "block_length"),
        ("pooled-fixed-b", 100, {"block_length": 100}, errors.InvalidRequest, "block_length"),
        ("pooled-fixed-b", 100, {"b": 0.01}, errors.InvalidRequest, "Change b"),
        ("pooled-small-b", 100, {"b": 0.2, "gamma": 0.5}, errors.InvalidRequest, "gamma"),
        ("kss-ff", 100, {"k": 1, "k_max": 3}, errors.InvalidRequest, "k_max"),
        ("kss-ff", 100, {"k": 50}, errors.InvalidRequest, "half"),
        ("kss-ff", 100, {"k": 12, "inference": "table"}, errors.OutsideTable, "simulations"),
        ("fourier-lm", 100, {"trend": "c"}, errors.InvalidRequest, "trend"),
        ("adf", 100, {"lags": 2, "max_lags": 4}, errors.InvalidRequest, "max_lags"),
        ("adf", 100, {"labels": ["a"]}, errors.InvalidRequest, "labels"),
        ("mw", 100, {"trim": 0.015}, errors.InvalidRequest, "trim"),
        ("mw", 100, {"inference": "exact"}, errors.InvalidRequest, "inference"),
        ("adf", 24, {"period": 12}, errors.SeriesTooShort, "takes 25 values"),
        ("sv", 100, {"level": 0.025}, errors.InvalidRequest, "level"),
        ("sv", 100, {"trim": 0.01}, errors.InvalidRequest, "trim"),
        ("mdf", 100, {"level": 0.001, "replications": 499}, errors.InvalidRequest, "replications"),
        ("mdf", 100, {"breaks": 3, "trim": 0.3}, errors.InvalidRequest, "do not fit"),
        ("mdf", 100, {"sieve": True, "inference": "table"}, errors.InvalidRequest, "sieve"),
        ("mdf", 3001, {"breaks": 2}, errors.TooLarge, "3,000"),
        ("mdf", 601, {"breaks": 3}, errors.TooLarge, "600"),
        ("mdf", 600, {"breaks": 3, "sieve": True}, errors.TooLarge, "core-seconds"),
        ("kpss", 100, {"bandwidth": 100}, errors.SeriesTooShort, "at most 99"),
        ("kpss", 100, {"trend": "n"}, errors.InvalidRequest, "trend"),
        ("pp", 100, {"bandwidth": 99}, errors.SeriesTooShort, "at most 98"),
        ("pp", 100, {"lags": 2}, errors.InvalidRequest, "lags"),
        ("zivot-andrews", 100, {"trim": 0.01}, errors.InvalidRequest, "trim"),
        ("lee-strazicich", 40, {"breaks": 2, "trim": 0.49}, errors.InvalidRequest, "do not fit"),
        ("lee-strazicich", 100, {"model": "slope"}, errors.InvalidRequest, "model"),
        ("lee-strazicich", 20_000, {"breaks": 2}, errors.TooLarge, "breaks"),
        ("ckp", 100, {"breaks": 3}, errors.InvalidRequest, "breaks"),
        ("t-lambda", 100, {"level": 0.025}, errors.InvalidRequest, "level"),
    ],
)
def test_options_that_cannot_work(product, family, n, options, error, named):
    with pytest.raises(error, match=named):
        product.test(family, walk(n), **options)
