"""The method and the draws that each test plans, which `simulate/timing.py` decides.

A difference here changes seeded answers that people may have published. If it is meant, list it under
Upgrades in docs/production.md, and record it with `CRITVAL_TEST_RECORD=1 pytest tests/inference`.
"""

import json
import os
from pathlib import Path

import numpy as np
import pytest

from app.families.registry import TESTS
from app.inference.context import RequestContext
from app.inference.plan import Planner
from app.prepare.sample import prepare_sample
from app.prepare.selection import Sent
from app.resources.draws import DrawCache
from app.runtime.errors import CritvalError
from simulate.screen.error_model import ErrorModel
from tests.helpers.series import SEVERAL, paths

RECORD = Path(__file__).with_name("methods.json")
SIZES = (50, 100, 250, 1000, 5000)
COMMON = [{}, {"inference": "bootstrap"}, {"level": 0.01, "period": 4}]
OWN = {
    "adf": [{"lags": 0}, {"lags": "maic", "trend": "ct"}],
    "kss-ff": [{"k": 10.5}, {"k_max": 20}],
    "mdf": [{"breaks": 2}, {"sieve": True}],
    "lee-strazicich": [{"breaks": 2, "max_lags": 2}],
    "ckp": [{"breaks": 2}],
    "mw": [{"delta": 1, "b": 0.8, "trim": 0.2}],
    "johansen": [{"lags": 4}],
    "ardl-bounds": [{"order": 4}],
    "kpss": [{"bandwidth": 30}],
}


def words(method):
    """Such as "bootstrap 499 1999, 12.5 µs a draw". The cost of a draw tells its kind of bootstrap."""
    kind = type(method.first).__name__.removesuffix("Source").lower()
    if kind != "table":
        draws = " ".join(str(source.replications) for source in (method.first, *method.finer))
        kind += f" {draws}, {1e6 * method.first.seconds_a_draw:.3g} µs a draw"
    return " + ".join([kind, *(notice.code for notice in method.notices)])


def planned(product, test, n, given):
    """The method for Gaussian errors, and then the one for any others."""
    options = test.options_model(**given)
    sent = [Sent(row) for row in np.round(paths(3, n, rho=0.9), 6).tolist()]
    sample = prepare_sample(
        dict(zip("yxz", sent, strict=True)) if test.family.name in SEVERAL else sent[0], options, 1
    )
    context = RequestContext(test.family, product.library, DrawCache(1))
    try:
        plan = Planner.of(test, sample, options, context, 60).plan()
    except CritvalError as error:
        return error.code
    return "; ".join(words(method) for method in (plan.required, plan.preferred) if method)


@pytest.mark.parametrize("name", TESTS)
def test_the_methods_and_the_draws_are_as_recorded(product, monkeypatch, name):
    monkeypatch.setattr(ErrorModel, "gaussian", False)
    found = {
        f"n={n} {json.dumps(given)}".replace('"', ""): planned(product, TESTS[name], n, given)
        for given in COMMON + OWN.get(name, [])
        for n in (SIZES[:3] if given.get("breaks") == 2 else SIZES)
    }
    recorded = json.loads(RECORD.read_text())
    if os.environ.get("CRITVAL_TEST_RECORD"):
        recorded[name] = found
        RECORD.write_text(json.dumps(recorded, indent=1, ensure_ascii=False) + "\n")
    assert found == recorded[name]
