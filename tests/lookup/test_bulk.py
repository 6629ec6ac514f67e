"""Many p-values at once equal the single lookups."""

import numpy as np
import pytest

from app.families.base.scales import LogScale, RootScale
from app.families.registry import FAMILIES
from app.lookup.bulk import p_values
from app.runtime import errors
from app.schemas.requests import lookup_requests
from app.schemas.validation import validate
from tests.helpers.jobs import finish

COUNT = 300
RNG = np.random.default_rng(3)
LENGTHS = RNG.choice([60, 61, 250, 4000], COUNT).tolist()


def between(low, high):
    """With both ends, and a node."""
    return [low, high, 1.0, *RNG.uniform(low, high, COUNT - 3).tolist()]


def many(product, name, budget=60, **body):
    family = FAMILIES[name]
    return p_values(
        product.library, family, validate(lookup_requests(family).p_values, body, strict=True), budget
    )


def assert_equal_to_single_lookups(product, name, **point):
    family, rng = FAMILIES[name], np.random.default_rng(0)
    spread = rng.normal(0, 2.5, COUNT)
    statistics = (
        family.example_statistic * np.exp(spread)
        if isinstance(family.scale, LogScale | RootScale)
        else spread * 2 - 2
    ).tolist()
    answer = many(product, name, statistic=statistics, **point)
    singles = [
        product.p_value(name, x, **{k: v[i] if isinstance(v, list) else v for k, v in point.items()})
        for i, x in enumerate(statistics)
    ]
    assert answer.p_values == pytest.approx([single.p_value for single in singles], rel=1e-9)
    assert answer.p_value_bounds == [single.p_value_bound for single in singles]
    assert set(answer.sources) == {single.source for single in singles}
    assert set(answer.warnings) == {notice for single in singles for notice in single.warnings}
    return answer


@pytest.mark.parametrize("name", FAMILIES)
@pytest.mark.parametrize("n", [100, LENGTHS, None, list(range(100, 100 + COUNT))], ids=range(4))
def test_every_family_at_one_point_and_at_many(product, name, n):
    assert_equal_to_single_lookups(product, name, **FAMILIES[name].example | {"n": n})


@pytest.mark.parametrize(
    ("name", "point"),
    [
        ("mw", {"delta": between(0, 1.5), "n": LENGTHS}),
        ("mw", {"delta": between(0, 1.5), "b": 0.01, "n": [None, 100] * (COUNT // 2)}),
        ("mw", {"delta": between(0, 1.5), "functional": ["mean", "sup", "exp"] * (COUNT // 3), "n": 90}),
        ("mw", {"delta": [0.4] * COUNT}),
        ("sv", {"delta": between(0, 1.5), "b": 0.25, "n": [100, 9000, None] * (COUNT // 3)}),
        ("kss-ff", {"k": between(0.1, 7), "trend": ["c", "ct"] * (COUNT // 2), "n": 77}),
        ("kss-ff", {"k": [None, 2.5] * (COUNT // 2)}),
        ("pooled-fixed-b", {"b": RNG.uniform(0.1, 0.9, COUNT).tolist(), "n": LENGTHS}),
    ],
)
def test_parameters_that_vary(product, name, point):
    answer = assert_equal_to_single_lookups(product, name, **point)
    assert None in answer.p_value_bounds
    assert len(set(answer.p_value_bounds)) > 1


def test_a_jobs_better_table_answers_at_its_point_among_others(own):
    job = finish(own, "fourier-lm", k=8, n=100, replications=1000)
    answer = assert_equal_to_single_lookups(own, "fourier-lm", k=[1.0, 8.0, 2.5] * (COUNT // 3), n=100)
    assert job.table_version in {source.table_version for source in answer.sources}


@pytest.mark.parametrize(
    ("body", "error", "words"),
    [
        (
            {"statistic": [1, 2], "delta": [0.4]},
            errors.InvalidRequest,
            "delta has 1 values and statistic has 2",
        ),
        ({"statistic": [1, 2, 3], "delta": [0.4, 1.7, 1]}, errors.OutsideTable, "At position 2: No table"),
        ({"statistic": [1] * 9 + [-1], "delta": 0.4}, errors.InvalidRequest, "At position 10: .* negative"),
        ({"statistic": [1, 2], "delta": [0.4, 9]}, errors.InvalidRequest, "delta, position 2"),
        ({"statistic": [1, float("nan")], "delta": 1}, errors.InvalidRequest, "statistic, position 2"),
        ({"statistic": [], "delta": 1}, errors.InvalidRequest, "statistic"),
        (
            {"statistic": [1] * 99, "delta": 1, "n": list(range(100, 199)), "budget": 0.001},
            errors.TooLarge,
            "several",
        ),
    ],
)
def test_an_error_names_its_place(product, body, error, words):
    with pytest.raises(error, match=words):
        many(product, "mw", **body)
