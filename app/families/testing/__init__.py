"""Each family's full test. A reader of these need not know how its tables are made."""

from app.families import FAMILIES
from app.families.base import AnyFamily
from app.families.testing.averaged_lr import AveragedLrOptions, AveragedLrTest
from app.families.testing.base import AnyTest
from app.families.testing.ckp import CkpOptions, CkpTest
from app.families.testing.dickey_fuller import DfGlsOptions, DickeyFullerTest, KssOptions, TrendOptions
from app.families.testing.fourier import FourierAdfOptions, FourierLmOptions, FourierTest, KssFfOptions
from app.families.testing.kpss import KpssOptions, KpssTest
from app.families.testing.lee_strazicich import LeeStrazicichOptions, LeeStrazicichTest
from app.families.testing.mdf import MdfOptions, MdfTest
from app.families.testing.phillips_perron import PhillipsPerronOptions, PhillipsPerronTest
from app.families.testing.pooled import FixedBOptions, PooledTest, SmallBOptions
from app.families.testing.t_lambda import TLambdaOptions, TLambdaTest
from app.families.testing.trend_break import MwOptions, MwTest, SvOptions, SvTest
from app.families.testing.zivot_andrews import ZivotAndrewsOptions, ZivotAndrewsTest

_TESTS: dict[str, AnyTest] = {
    test.family.name: test
    for test in (
        PooledTest(FAMILIES["pooled-fixed-b"], FixedBOptions),
        PooledTest(FAMILIES["pooled-small-b"], SmallBOptions),
        MwTest(FAMILIES["mw"], MwOptions),
        SvTest(FAMILIES["sv"], SvOptions),
        FourierTest(FAMILIES["kss-ff"], KssFfOptions, usual_most_lags=8, cubic=True),
        MdfTest(FAMILIES["mdf"], MdfOptions),
        DickeyFullerTest(FAMILIES["adf"], TrendOptions),
        DickeyFullerTest(FAMILIES["dfgls"], DfGlsOptions),
        DickeyFullerTest(FAMILIES["kss"], KssOptions, usual_most_lags=8, cubic=True),
        FourierTest(FAMILIES["fourier-adf"], FourierAdfOptions),
        FourierTest(FAMILIES["fourier-lm"], FourierLmOptions),
        KpssTest(FAMILIES["kpss"], KpssOptions),
        PhillipsPerronTest(FAMILIES["pp"], PhillipsPerronOptions),
        ZivotAndrewsTest(FAMILIES["zivot-andrews"], ZivotAndrewsOptions),
        LeeStrazicichTest(FAMILIES["lee-strazicich"], LeeStrazicichOptions),
        CkpTest(FAMILIES["ckp"], CkpOptions),
        TLambdaTest(FAMILIES["t-lambda"], TLambdaOptions),
        AveragedLrTest(FAMILIES["averaged-lr"], AveragedLrOptions),
    )
}


def full_test(family: AnyFamily) -> AnyTest:
    return _TESTS[family.name]
