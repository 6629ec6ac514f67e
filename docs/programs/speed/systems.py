"""The tests on several series, beside statsmodels' and arch's."""

import numpy as np
from arch.unitroot.cointegration import engle_granger, phillips_ouliaris
from statsmodels.tsa.ardl import UECM
from statsmodels.tsa.stattools import coint
from statsmodels.tsa.vector_ar.vecm import coint_johansen

from app.families.registry import FAMILIES, full_test
from docs.programs.speed.measure import Ratio, timed
from tests.helpers.system_processes import named, systems

N, SERIES = 200, 3


def beside_peers(product):
    (system,) = systems("VAR(1)", 1, SERIES, N)
    sent, y, x = named(system), system[0], np.ascontiguousarray(system[1:].T)

    def ratio(family, how, options, against, peer, at_most=1):
        tester, settled = (
            product.service.tester(FAMILIES[family]),
            full_test(FAMILIES[family]).options_model(**options),
        )
        ours, theirs = timed(lambda: tester.test(sent, None, settled), peer)
        return Ratio(f"`{family}` on {SERIES} series of {N}, {how}", ours, against, theirs, "s", at_most)

    def by_table(family, against, peer, **options):
        return ratio(family, "by the table", {"inference": "table", **options}, against, peer)

    def johansen():
        return coint_johansen(system.T, 0, 2)

    yield by_table("engle-granger", "statsmodels' coint, also with BIC", lambda: coint(y, x, autolag="bic"))
    yield by_table("engle-granger", "arch's engle_granger, also with BIC", lambda: engle_granger(y, x))
    yield by_table(
        "phillips-ouliaris",
        "arch's, same bandwidth",
        lambda: phillips_ouliaris(y, x, bandwidth=4),
        bandwidth=4,
    )
    yield by_table("gregory-hansen", "arch's engle_granger, with no search", lambda: engle_granger(y, x))
    yield by_table("johansen", "statsmodels' coint_johansen, same lags", johansen, lags=2)
    yield by_table(
        "ardl-bounds",
        "statsmodels' bounds_test, same order",
        lambda: UECM(y, 2, x, 2).fit().bounds_test(case=3),
        order=2,
    )
    drawn, against = {"inference": "bootstrap", "replications": 499}, "one coint_johansen"
    yield ratio("johansen", "499 draws for each rank, same lags", drawn | {"lags": 2}, against, johansen, 25)
    yield ratio("johansen", "499 draws for each rank, each choosing its lags", drawn, against, johansen, 25)
