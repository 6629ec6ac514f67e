"""The samplers of several series give each cell the statistic of its definition, alone or among others."""

import itertools

import numpy as np
import pytest

from app.families.registry import FAMILIES
from app.runtime.errors import InvalidRequest
from simulate.cointegration.ardl import ArdlBounds
from simulate.cointegration.gregory_hansen import GregoryHansen
from simulate.cointegration.johansen import Johansen
from simulate.cointegration.residual_tests import EngleGranger, PhillipsOuliaris
from simulate.cointegration.var_lags import VarLags
from simulate.engine import Run
from tests.helpers import literal_systems as literal

TERMS = {"n": 0, "c": 1, "ct": 2, "ctt": 3}
CASES = range(1, 6)
GRIDS = {
    "engle-granger": {"regressors": (1, 2, 11), "trend": TERMS},
    "phillips-ouliaris": {
        "regressors": (1, 5),
        "trend": TERMS,
        "form": ("z-t", "z-alpha"),
        "bandwidth": (0, 1, 7, 28),
    },
    "gregory-hansen": {"regressors": (1, 3, 6), "model": ("level", "trend", "regime"), "trim": (0.15, 0.3)},
    "johansen": {"trends": (1, 2, 3, 7, 12), "case": CASES, "form": ("trace", "max")},
    "ardl-bounds": {
        "regressors": (1, 2, 7),
        "case": CASES,
        "form": ("f", "t", "f-regressors"),
        "bound": ("upper", "lower"),
        "order": (0, 1, 2, 4),
    },
}


def fits(family, n, cell):
    try:
        return bool(family.point(family.lookup_model(n=n, **cell)))
    except InvalidRequest:
        return False


def cells_that_fit(name, n):
    cells = (dict(zip(GRIDS[name], own, strict=True)) for own in itertools.product(*GRIDS[name].values()))
    return [cell for cell in cells if fits(FAMILIES[name], n, cell)]


def system(name, cell, shocks):
    """The series that a cell makes of one path's shocks, with the dependent one first."""
    walks = shocks.cumsum(axis=0)
    if name == "johansen":
        return literal.with_dominant_drift(walks[:, : cell["trends"]], cell["case"])
    k = cell["regressors"]
    if name == "ardl-bounds":
        return np.column_stack([walks[:, 0], (walks if cell["bound"] == "upper" else shocks)[:, 1 : k + 1]])
    return np.column_stack([walks[:, k], walks[:, :k]])


def by_definition(name, cell, series):
    y, x = series[:, 0], series[:, 1:]
    match name:
        case "engle-granger":
            return literal.engle_granger(y, x, TERMS[cell["trend"]])
        case "phillips-ouliaris":
            return literal.phillips_ouliaris(y, x, TERMS[cell["trend"]], cell["form"], cell["bandwidth"])
        case "gregory-hansen":
            return literal.gregory_hansen(y, x, cell["model"], cell["trim"])
        case "johansen":
            return literal.johansen(series, cell["case"], cell["form"])
    return literal.ardl_bounds(y, x, cell["case"], cell["form"], cell["order"])


def shocks_for(sampler, paths):
    return np.random.default_rng(sampler.n).standard_normal((sampler.n, sampler.series, paths), np.float32)


@pytest.mark.parametrize("n", [30, 47, 101])
@pytest.mark.parametrize("name", GRIDS)
def test_each_cell_is_its_definition(name, n):
    family, cells = FAMILIES[name], cells_that_fit(name, n)
    sampler = family.sampler(n, cells)
    shocks = shocks_for(sampler, 19)
    for cell, row in zip(cells, sampler.statistics(shocks), strict=True):
        for path in (0, 18):  # one in a whole vector, and one after the last
            expected = by_definition(name, cell, system(name, cell, shocks[..., path].astype(float)))
            found = family.scale.from_table(row[path], cell)
            assert found == pytest.approx(expected, rel=2e-5 if name == "johansen" else 1e-7, abs=1e-6), cell


def procedure(name, cell, series):
    match name:
        case "engle-granger":
            return EngleGranger(series, cell["trend"])
        case "phillips-ouliaris":
            return PhillipsOuliaris(series, cell["trend"], cell["form"], cell["bandwidth"])
        case "gregory-hansen":
            return GregoryHansen(series, cell["model"], cell["trim"])
        case "johansen":
            return Johansen(series, cell["case"], cell["form"], VarLags())
    return ArdlBounds(cell["case"], (cell["order"],) * series, form=cell["form"])


@pytest.mark.parametrize("name", GRIDS)
def test_the_tables_describe_what_the_tests_compute(name):
    cells = [cell for cell in cells_that_fit(name, 60) if cell.get("order") != 0]  # only lookups have order 0
    sampler = FAMILIES[name].sampler(60, cells)
    shocks = shocks_for(sampler, 3)
    for cell, row in zip(cells, sampler.statistics(shocks), strict=True):
        systems = np.array([system(name, cell, own.T.astype(float)).T for own in shocks.T], order="C")
        found = procedure(name, cell, systems.shape[1])(systems).statistic
        assert found == pytest.approx(row, rel=1e-4 if name == "johansen" else 1e-7, abs=1e-5), cell


@pytest.mark.parametrize("name", GRIDS)
def test_a_cell_alone_is_as_it_is_among_others(name):
    family, cells = FAMILIES[name], cells_that_fit(name, 40)
    together = family.sampler(40, cells)
    shocks = shocks_for(together, 3)
    for cell, row in list(zip(cells, together.statistics(shocks), strict=True))[::7]:
        alone = family.sampler(40, [cell])
        assert alone.statistics(shocks[:, : alone.series].copy())[0] == pytest.approx(row, rel=1e-7), cell


@pytest.mark.parametrize("name", GRIDS)
def test_the_shortest_series_that_fit_give_finite_statistics(name):
    family = FAMILIES[name]
    for cell in cells_that_fit(name, 200)[::-11]:
        n = next(n for n in itertools.count(10) if fits(family, n, cell))
        assert np.isfinite(Run(family.sampler(n, [cell]), 1).values(2000)).all(), cell
