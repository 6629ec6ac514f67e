"""The pipeline that a request's samples go through, for tests and reports alike.

A bad sample gets its own error and drops out, and the others go on. Too much work fails the whole request.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import TypeVar

from app.prepare.options import DataOptions
from app.prepare.sample import Sample, SentSample, prepare_sample
from app.resources.answer_size import check_answer_size, check_count
from app.resources.budget import Budget
from app.resources.idle_cores import ONE_THREAD, IdleCorePool
from app.runtime.errors import CritvalError
from app.runtime.notices import Notice
from app.schemas.answers import Problem
from simulate.steps import Steps

T = TypeVar("T")
R = TypeVar("R")


def _caught(steps: Steps[R]) -> Steps[R | CritvalError]:
    try:
        return (yield from steps)
    except CritvalError as error:
        return error


class Batch:
    def __init__(
        self,
        sent: Mapping[str, SentSample | CritvalError],
        notices: Sequence[Notice],
        work_budget: float,
        cores: IdleCorePool,
    ) -> None:
        check_count(len(sent))
        self.sent, self.notices, self.cores = sent, list(notices), cores
        self.budget = Budget(work_budget, several=len(sent) > 1)
        self.errors = {name: own for name, own in sent.items() if isinstance(own, CritvalError)}

    def prepare(self, options: DataOptions, least_n: int, plot: bool) -> dict[str, Sample]:
        """Check each sample, and refuse a request whose answer would be too large."""
        usable = {name: own for name, own in self.sent.items() if not isinstance(own, CritvalError)}
        samples = dict(self.each(lambda sent: prepare_sample(sent, options, least_n), usable, ONE_THREAD))
        if len(self.sent) > 1 or plot:
            shown = [own for sample in samples.values() for own in sample.series[: None if plot else 1]]
            check_answer_size(shown, len(self.sent), self.notices, plot)
        return samples

    def _survivors(
        self, names: Sequence[str], results: Iterator[R | CritvalError]
    ) -> Iterator[tuple[str, R]]:
        for name, result in zip(names, results, strict=True):
            if isinstance(result, CritvalError):
                self.errors[name] = result
            else:
                yield name, result

    def each(
        self, work: Callable[[T], R], items: Mapping[str, T], cores: IdleCorePool | None = None
    ) -> Iterator[tuple[str, R]]:
        """Do work that is paid for already on each item, and yield the results in order as they come."""

        def attempt(item: T) -> R | CritvalError:
            try:
                return work(item)
            except CritvalError as error:
                return error

        return self._survivors(list(items), (cores or self.cores).map(attempt, list(items.values())))

    def in_rounds(self, tasks: Mapping[str, Steps[R]]) -> dict[str, R]:
        """Run work that asks the budget as it goes. The first tasks are the first to be granted."""
        results = self.budget.in_rounds(list(map(_caught, tasks.values())), self.cores)
        return dict(self._survivors(list(tasks), iter(results)))

    def items(self, model: Callable[..., T], results: Mapping[str, object]) -> list[T]:
        """One item of the answer for each sample that was sent, with its result or its error."""
        return [
            model(name=name, result=results[name], error=None)
            if name in results
            else model(name=name, result=None, error=Problem.of(self.errors[name]))
            for name in self.sent
        ]
