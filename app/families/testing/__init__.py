"""Each family's full test. A reader of these need not know how its tables are made."""

from app.families import FAMILIES
from app.families.base import AnyFamily
from app.families.testing.base import AnyTest
from app.families.testing.dickey_fuller import DfGlsOptions, DickeyFullerTest, TrendOptions
from app.families.testing.fourier import FourierAdfOptions, FourierLmOptions, FourierTest, KssFfOptions
from app.families.testing.mdf import MdfOptions, MdfTest
from app.families.testing.pooled import FixedBOptions, PooledTest, SmallBOptions
from app.families.testing.trend_break import MwOptions, MwTest, SvOptions, SvTest

_TESTS: dict[str, AnyTest] = {
    test.family.name: test
    for test in (
        PooledTest(FAMILIES["pooled-fixed-b"], FixedBOptions),
        PooledTest(FAMILIES["pooled-small-b"], SmallBOptions),
        MwTest(FAMILIES["mw"], MwOptions),
        SvTest(FAMILIES["sv"], SvOptions),
        FourierTest(FAMILIES["kss-ff"], KssFfOptions, usual_most_lags=8),
        MdfTest(FAMILIES["mdf"], MdfOptions),
        DickeyFullerTest(FAMILIES["adf"], TrendOptions),
        DickeyFullerTest(FAMILIES["dfgls"], DfGlsOptions),
        DickeyFullerTest(FAMILIES["kss"], TrendOptions, usual_most_lags=8),
        FourierTest(FAMILIES["fourier-adf"], FourierAdfOptions),
        FourierTest(FAMILIES["fourier-lm"], FourierLmOptions),
    )
}


def full_test(family: AnyFamily) -> AnyTest:
    return _TESTS[family.name]
