"""The packs are what their plans say, and the checks of them can fail."""

import itertools
from dataclasses import replace
from importlib import resources

import numpy as np
import pytest

from app.families.registry import FAMILIES
from app.lookup.library import Library, LoadedTable
from app.store.packs import pack_versions, read_pack
from app.store.table import Table, to_units
from app.store.tables import shipped_packs
from app.surfaces.point import Point
from app.tabulate.generate import Tabulator, slice_run
from app.tabulate.plans import parse_plan, plan_names, shipped_plan
from app.verify.contract import check_contract, measure, tolerance
from app.verify.papers import check_papers, publications
from simulate import ENGINE_VERSION
from simulate.executors import threads
from simulate.summary import quantiles, share_below

PLANS = {name: family for family in FAMILIES.values() for name in plan_names(family)}
MILLION = ("pooled-fixed-b", "pooled-small-b", "kss-ff", "adf", "dfgls", "kss", "fourier-adf", "fourier-lm")


def least_paths(name, cell):
    if name in ("gregory-hansen", "ardl-bounds"):
        return 100_000
    if name == "mdf":
        return {1: 1_000_000, 2: 250_000, 3: 100_000}[cell["breaks"]]
    return 1_000_000 if name.partition(".")[0] in MILLION else 100_000 if cell.get("breaks") == 2 else 250_000


@pytest.fixture(scope="module")
def tables():
    packs = {name: resources.files("app.tables").joinpath(f"{name}.pack").read_bytes() for name in PLANS}
    assert sorted(packs.values()) == sorted(shipped_packs())
    return {name: table for name, pack in packs.items() for table in read_pack(pack)}


@pytest.fixture(scope="module")
def simulation():
    with threads(1) as executor:
        yield Tabulator(executor)


def test_the_packs_are_small():
    assert sum(map(len, shipped_packs())) < 30 * 2**20


@pytest.mark.parametrize("name", PLANS)
def test_each_pack_is_its_plan_in_full(tables, name):
    provenance, plan = tables[name].provenance, shipped_plan(PLANS[name], name=name)
    assert (provenance.plan, provenance.slices, provenance.engine_version) == (
        plan.text,
        plan.slices,
        ENGINE_VERSION,
    )
    assert [tables[name].version] in map(pack_versions, shipped_packs(PLANS[name].name))
    assert provenance.regions == plan.regions
    assert len(provenance.normal_scores) >= 200
    for part in provenance.slices:
        assert part.paths >= max(least_paths(name, cell) for cell in part.cells)


@pytest.mark.parametrize("name", PLANS)
def test_todays_sampler_still_gives_the_packs_first_slice(tables, simulation, name):
    table, paths = tables[name], 10_000
    part = table.provenance.slices[0]
    counts = simulation.count(slice_run(PLANS[name], part, 7, table.provenance.constants), paths)
    medians = table.quantiles[: len(part.cells), len(table.provenance.normal_scores) // 2]
    shares = np.array([share_below(cell, median) for cell, median in zip(counts, medians, strict=True)])
    assert np.abs(shares - 0.5).max() < 4.5 * np.sqrt(0.25 / paths)


@pytest.mark.parametrize("name", ["adf", "pooled-small-b", "zivot-andrews", "zivot-andrews.trims"])
def test_a_packs_own_seed_gives_its_first_slice_to_the_last_digit(tables, simulation, name):
    provenance = tables[name].provenance
    part, generator = provenance.slices[0], shipped_plan(PLANS[name], name=name).generator
    run = slice_run(PLANS[name], part, provenance.seed, provenance.constants, generator)
    counts = simulation.count(run, part.paths)
    assert np.array_equal(to_units(quantiles(counts)), tables[name].units[: len(part.cells)])


@pytest.mark.parametrize("name", PLANS)
def test_the_surface_keeps_the_contract_at_every_simulated_cell(tables, name, monkeypatch):
    """Allowing for each cell's own noise, which the surface is there to smooth away."""
    family, table = PLANS[name], tables[name]
    monkeypatch.setattr(family, "blend", lambda _, cell, c: [(1.0, cell)], raising=False)  # as simulated
    loaded, scores, rows = LoadedTable(table), np.array(table.provenance.normal_scores), iter(table.quantiles)
    for part in table.provenance.slices:
        for cell, own in zip(part.cells, rows, strict=False):
            point = Point(part.n, family.complete(cell))
            if loaded.paths_at(point):
                found = loaded.read(point)
                cell_itself = replace(found.distribution, scores=scores, quantiles=own)
                for level, entry in zip(
                    (0.01, 0.05, 0.5), found.distribution.critical_values((0.01, 0.05, 0.5)), strict=True
                ):
                    allowed = tolerance(family, point, level)
                    noise = np.sqrt(level * (1 - level) / part.paths)
                    assert abs(cell_itself.p_value(entry.value).value - level) < allowed + 2 * noise, point


@pytest.mark.parametrize(
    ("name", "edge", "beyond"),
    [
        ("kss-ff.high", {"k": 7}, {"k": 7.001}),
        ("kss-ff.high", {"k_max": 7}, {"k_max": 10, "k_step": 1}),
        ("mw.wide", {"delta": 0.9, "b": 0.5}, {"delta": 0.9, "b": 0.5001}),
        ("zivot-andrews.trims", {"trim": 0.15}, {"trim": 0.05}),
    ],
)
@pytest.mark.parametrize("n", [40, 333, None])
def test_a_further_table_takes_over_where_the_main_one_ends(product, tables, name, edge, beyond, n):
    family = PLANS[name].name
    main, further = (product.critical_values(family, n=n, level=[0.05], **own) for own in (edge, beyond))
    assert main.source.table_version == tables[family].version
    assert further.source.table_version == tables[name].version
    if all(own == pytest.approx(edge[key], rel=0.001) for key, own in beyond.items()):
        level = product.p_value(family, main.critical_values[0].value, n=n, **beyond).p_value
        assert abs(level - 0.05) < tolerance(PLANS[name], Point(n, {}), 0.05)


@pytest.mark.parametrize("name", ["pooled-fixed-b", "pooled-small-b", "kss-ff", "adf", "dfgls", "kss"])
def test_the_tighter_contract_is_checked_with_paths_enough_to_show_it(name):
    assert tolerance(PLANS[name], Point(100, {}), 0.05) == pytest.approx(0.001)
    paths = min(part.paths for part in shipped_plan(PLANS[name], "check").slices)
    assert 6 * np.sqrt(0.05 * 0.95 / paths) < 0.001


def first_slices(table, count):
    slices = table.provenance.slices[:count]
    cells = sum(len(part.cells) for part in slices)
    return Table(table.provenance.model_copy(update={"slices": slices}), table.units[:cells])


def test_a_coarser_table_never_displaces_a_finer_one_with_as_many_paths(tables):
    """As when a backup from an earlier release is imported."""
    fine, coarse = tables["adf"], first_slices(tables["adf"], 5)
    for order in ([fine, coarse], [coarse, fine]):
        assert Library(order).find(FAMILIES["adf"], Point(90, {"trend": "c"})).version == fine.version


def test_mw_keeps_the_contract_where_its_upper_tail_turns_fastest(product, simulation):
    points = "check_seed = 1\n[[check]]\nn = 52\ndelta = 1.42\nb = [0.075, 0.32]\ntrim = 0.1\npaths = 500_000"
    plan = parse_plan(FAMILIES["mw"], points, "check")
    assert max(m.share for m in measure(FAMILIES["mw"], product.library, simulation, plan)) < 1


def test_a_table_too_coarse_for_the_ripples_still_fits(tables):
    """The first two blocks of mw's plan, which users may have generated, have fewer b than there are ripples.

    Each table is about a tolerance from the truth at worst, so the two are within two of each other.
    """
    family, tolerance = FAMILIES["mw"], 0.002
    libraries = [Library([table]) for table in (first_slices(tables["mw"], 17), tables["mw"])]
    for n, b in itertools.product((300, None), np.geomspace(0.007, 0.5, 40)):
        point = Point(n, family.complete({"delta": 1.4, "b": b, "trim": 0.1}))
        coarse, fine = (library.find(family, point).distribution for library in libraries)
        assert abs(fine.p_value(coarse.critical_values([0.05])[0].value).value - 0.05) < 2 * tolerance


@pytest.mark.parametrize("name", [name for name, family in FAMILIES.items() if publications(family)])
def test_published_values(product, name):
    for finding in check_papers(FAMILIES[name], product.library):
        assert finding.passed, finding.summary


@pytest.mark.parametrize("factor", [0.85, 1.15])
def test_the_papers_table_catches_a_scaled_sv_table(product, tables, factor):
    family, table = FAMILIES["sv"], tables["sv"]
    assert "worst gap 0.0" not in check_papers(family, product.library)[0].summary
    scaled = Table(table.provenance, table.units + to_units(np.log(factor)))  # it is stored as logarithms
    assert not check_papers(family, Library([scaled]))[0].passed


def test_the_checks_catch_a_wrong_table(tables, simulation):
    family, table = FAMILIES["kss"], tables["kss"]
    wrong = Library([Table(table.provenance, table.units + 1500)])
    assert check_contract(family, Library([table]), simulation, 5000).passed
    assert not check_contract(family, wrong, simulation, 5000).passed
    assert not check_papers(family, wrong)[0].passed
