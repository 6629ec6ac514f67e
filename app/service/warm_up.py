"""Compiles every kernel that a request can reach, by running each family's test a few times."""

from contextlib import suppress

from app.families.registry import FAMILIES, TESTS, full_test, takes_several
from app.inference.tester import Tester
from app.lookup.library import Library
from app.resources.draws import DrawCache
from app.runtime.errors import InvalidRequest
from app.schemas.validation import validate
from app.store.packs import read_pack
from app.store.tables import shipped_packs
from simulate.jit import warm_marker
from simulate.paths import generator, integrate, normals, random_walks
from simulate.processes import compile_kernels

_OPTIONS: list[dict[str, object]] = [
    {"inference": "simulation"},
    {},
    {"period": 4},
    {"inference": "bootstrap", "lags": 0},
    {"inference": "bootstrap", "lags": 1},
    {"lags": "subset"},
    {"lag_search": "each-date"},
    {"model": "both"},
]
"""Each family runs with those of these that it takes."""


def warm_up(library: Library) -> None:
    compile_kernels()
    # With autocorrelation and a rise in volatility, so that the screen goes down every path.
    shocks = normals(generator(0), 1, 61)
    shocks[:, 30:] *= 10
    y = integrate(shocks[:, 1:] + shocks[:, :-1])[0].tolist()
    system = {"y": y, "x": random_walks(generator(1), 1, len(y))[0].tolist()}
    for family in FAMILIES.values():
        if family.name in TESTS and library.has_grid(family):
            tester, model = Tester(family, library, DrawCache(0), 60), full_test(family).options_model
            for given in _OPTIONS:
                try:
                    options = validate(model, {"replications": 19, **given})
                except InvalidRequest:
                    continue
                tester.test(system if takes_several(family) else y, None, options)


if __name__ == "__main__":
    warm_up(Library(table for pack in shipped_packs() for table in read_pack(pack)))
    if marker := warm_marker():
        with suppress(OSError):
            marker.touch()
