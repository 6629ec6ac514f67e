"""Several series are cut to their common dates once, before gaps and transforms."""

import numpy as np
import pytest

from app.prepare.options import DataOptions
from app.prepare.sample import prepare_sample
from app.prepare.selection import Sent
from app.runtime import errors
from tests.helpers.series import walk

X, Y = walk(40, 1), walk(40, 2)
YEARS = list(range(1980, 2020))


def sample(x, y, **options):
    return prepare_sample({"x": Sent(x, YEARS), "y": Sent(y, YEARS)}, DataOptions(**options), 20)


def test_ragged_ends_are_cut_with_a_warning():
    found = sample([None] * 3 + X[3:], [*Y[:38], None, None])
    assert (found.names, found.n) == (("x", "y"), 35)
    for series, sent in zip(found.series, (X, Y), strict=True):
        assert (series.scaled * series.unit).tolist() == sent[3:38]
        assert series.label(series.positions[0]) == "1983"
    assert "common_dates" in [notice.code for notice in found.series[0].notices]
    assert sample(X, Y).series[0].notices == ()


def test_a_gap_in_one_series_is_dropped_from_both_before_they_are_differenced():
    x, _ = sample(X, [*Y[:10], None, *Y[11:]], missing="drop", transform="diff").series
    assert x.scaled * x.unit == pytest.approx(np.diff(np.delete(X, 10)))


@pytest.mark.parametrize(
    ("x", "y", "error", "words"),
    [
        (X, [*Y[:10], None, *Y[11:]], errors.MissingValue, r"'y': Position 11 \(1990\)"),
        (
            X[:25] + [None] * 15,
            [None] * 15 + Y[15:],
            errors.SeriesTooShort,
            "share only 10 dates.*'x' runs from 1980 to 2004",
        ),
        (X, [1.0] * 40, errors.DegenerateSeries, "'y'.*constant"),
        (X, Y[:30], errors.InvalidRequest, "'y' has 30 values and 'x' has 40"),
    ],
)
def test_an_error_names_the_series_at_fault(x, y, error, words):
    with pytest.raises(error, match=words):
        sample(x, y)


def test_a_test_of_one_series_refuses_several(product):
    with pytest.raises(errors.InvalidRequest, match="takes one series, and got 2"):
        product.test("adf", {"x": X, "y": Y})
