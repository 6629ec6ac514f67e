"""The one list of families. Routes, commands, jobs, the catalogue and the explorer all follow from it."""

import difflib

from app.families.ardl.full_test import ARDL_BOUNDS
from app.families.averaged_lr.full_test import AVERAGED_LR
from app.families.base.family import AnyFamily
from app.families.base.full_test import AnyTest, FullTest
from app.families.base.system_test import SystemTest
from app.families.ckp.full_test import CKP
from app.families.dickey_fuller.full_test import ADF, DFGLS, KSS
from app.families.engle_granger.full_test import ENGLE_GRANGER, PHILLIPS_OULIARIS
from app.families.fourier.full_test import FOURIER_ADF, FOURIER_LM, KSS_FF
from app.families.gregory_hansen.full_test import GREGORY_HANSEN
from app.families.johansen.full_test import JOHANSEN
from app.families.kpss.full_test import KPSS
from app.families.lee_strazicich.full_test import LEE_STRAZICICH
from app.families.mdf.full_test import MDF
from app.families.phillips_perron.full_test import PHILLIPS_PERRON
from app.families.pooled.full_test import POOLED_FIXED_B, POOLED_SMALL_B
from app.families.t_lambda.full_test import T_LAMBDA
from app.families.trend_break.full_test import MW, SV
from app.families.zivot_andrews.full_test import ZIVOT_ANDREWS
from app.runtime.errors import InvalidRequest

FAMILIES: dict[str, AnyFamily] = {}
TESTS: dict[str, AnyTest] = {}
"""The full test of each family that has one, by the family's name."""


def register(*entries: AnyTest | AnyFamily) -> None:
    """Add tests, which bring their families, or families that have tables and no test."""
    for entry in entries:
        if isinstance(entry, FullTest):
            FAMILIES[entry.family.name], TESTS[entry.family.name] = entry.family, entry
        else:
            FAMILIES[entry.name] = entry


register(POOLED_FIXED_B, POOLED_SMALL_B, MW, SV, KSS_FF, MDF, ADF, DFGLS, KSS, FOURIER_ADF, FOURIER_LM)
register(KPSS, PHILLIPS_PERRON, ZIVOT_ANDREWS, LEE_STRAZICICH, CKP, T_LAMBDA, AVERAGED_LR)
register(ENGLE_GRANGER, PHILLIPS_OULIARIS, GREGORY_HANSEN, JOHANSEN, ARDL_BOUNDS)


def family_named(name: str) -> AnyFamily:
    if name not in FAMILIES:
        close = difflib.get_close_matches(name.lower(), FAMILIES, 1)
        cure = f"Did you mean {close[0]}?" if close else f"Choose from {', '.join(FAMILIES)}."
        raise InvalidRequest(f"There is no family {name[:60]!r}. {cure}", field="family")
    return FAMILIES[name]


def full_test(family: AnyFamily) -> AnyTest:
    return TESTS[family.name]


def takes_several(family: AnyFamily) -> bool:
    """Whether the family has a test, and that takes several series together."""
    return isinstance(TESTS.get(family.name), SystemTest)
