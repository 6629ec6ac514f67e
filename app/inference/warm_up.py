"""Compiles every kernel that a request can reach, by running each family's test once."""

from app.families import FAMILIES
from app.inference.draws import DrawCache
from app.inference.library import Library
from app.inference.requests import validate
from app.inference.tester import Tester
from app.store.packs import read_pack
from app.store.tables import shipped_packs
from simulate.jit import warm_marker
from simulate.paths import generator, random_walks


def warm_up(library: Library) -> None:
    y = random_walks(generator(0), 1, 60)[0].tolist()
    for family in FAMILIES.values():
        if library.has_grid(family):
            tester, fields = Tester(family, library, DrawCache(0), 60), family.options_model.model_fields
            variants: list[dict[str, object]] = [{"inference": "simulation"}]
            if "lags" in fields:
                variants += [{"inference": "bootstrap", "lags": lags} for lags in (0, 1)]
            for options in variants:
                tester.test(y, None, validate(family.options_model, {"replications": 19, **options}))


if __name__ == "__main__":
    warm_up(Library(table for pack in shipped_packs() for table in read_pack(pack)))
    if marker := warm_marker():
        marker.touch()
