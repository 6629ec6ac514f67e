"""The families. Routes, commands, the catalogue and the explorer's forms all derive from this list."""

from app.errors import InvalidRequest
from app.families.averaged_lr import AveragedLrFamily
from app.families.base import AnyFamily
from app.families.ckp import CkpFamily
from app.families.dickey_fuller import AdfFamily, DfGlsFamily, KssFamily
from app.families.fourier import FourierAdfFamily, FourierLmFamily, KssFfFamily
from app.families.kpss import KpssFamily
from app.families.lee_strazicich import LeeStrazicichFamily
from app.families.mdf import MdfFamily
from app.families.phillips_perron import PhillipsPerronFamily
from app.families.pooled import FixedBFamily, SmallBFamily
from app.families.t_lambda import TLambdaFamily
from app.families.trend_break import MwFamily, SvFamily
from app.families.zivot_andrews import ZivotAndrewsFamily

FAMILIES: dict[str, AnyFamily] = {
    family.name: family
    for family in (
        FixedBFamily(),
        SmallBFamily(),
        MwFamily(),
        SvFamily(),
        KssFfFamily(),
        MdfFamily(),
        AdfFamily(),
        DfGlsFamily(),
        KssFamily(),
        FourierAdfFamily(),
        FourierLmFamily(),
        KpssFamily(),
        PhillipsPerronFamily(),
        ZivotAndrewsFamily(),
        LeeStrazicichFamily(),
        CkpFamily(),
        TLambdaFamily(),
        AveragedLrFamily(),
    )
}


def family_named(name: str) -> AnyFamily:
    if name not in FAMILIES:
        raise InvalidRequest(
            f"There is no family {name!r}. Choose from {', '.join(FAMILIES)}.", field="family"
        )
    return FAMILIES[name]
