"""The null hypotheses of the tests on several series."""

from app.families.base.null_models import NullModel


class NoCointegration(NullModel):
    hypothesis = "The series are not cointegrated."
    if_not_rejected = "there is no evidence of cointegration"


class CointegratingRank(NullModel):
    hypothesis = "The cointegrating rank is at most r: the series have at least so many common trends."
    if_not_rejected = "there is no evidence of a further cointegrating relation"


class NoLevelRelation(NullModel):
    hypothesis = "The levels of the series have no long-run relation."
    if_not_rejected = "there is no evidence of a long-run relation in levels"
