"""The client: one method for each of the service's routes."""

import difflib
import re
import time
from collections import OrderedDict
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING, Any, Literal, Self, TypeVar, overload

from .errors import Error
from .fields import Fields
from .lookups import CriticalValues, Families, Job, Power, Preview, PValue, PValues, Table
from .options import plain
from .progress import Progress
from .question import Question, SystemQuestion
from .results import Report, Reports, Result, Results, noted
from .systems import SystemResults

if TYPE_CHECKING:
    from .transport import Transport

M = TypeVar("M", Results, Reports, SystemResults)
Tested = Result | Results | SystemResults
TextFormat = Literal["csv", "latex"]

_FAMILY = re.compile(r"\w[\w.-]*(/\w[\w.-]*)?", re.ASCII)
_READING_LABELS = {
    "label_column": "date",
    "column": "row",
    "layout": "long",
    "group": "none",
    "delimiter": "comma",
    "encoding": "utf-8",
}
_LABELS_REMEMBERED = 8
_FIRST_POLL_SECONDS, _LONGEST_POLL_SECONDS = 0.05, 1.0


class Client:
    """A critval service, with the same methods as the package's functions.

    Without `url` it is the one at CRITVAL_URL, whose key may be in CRITVAL_KEY, or else the interpreter's
    private server. `timeout` is the seconds to wait for an answer; by default there is no limit. A service
    that is busy (503) is asked again for up to `retry_seconds`. With `progress`, a long wait is described on
    standard error.
    """

    def __init__(
        self,
        url: str | None = None,
        key: str | None = None,
        *,
        timeout: float | None = None,
        retry_seconds: float = 120,
        progress: bool = True,
    ) -> None:
        self.url, self._progress = url, progress
        self._arguments = url, key, timeout, retry_seconds, progress
        self._transport: Transport | None = None
        self._labels_read: OrderedDict[bytes, Fields] = OrderedDict()
        self._on_several: set[str] | None = None

    def __repr__(self) -> str:
        return f"critval.Client({self.url!r})" if self.url else "critval.Client()"

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_transport": None, "_labels_read": OrderedDict()}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Close this client's connections. It opens others if it is used again."""
        if self._transport:
            self._transport.close()

    @overload
    def report(self, data: Any, *, format: TextFormat, **options: Any) -> str: ...
    @overload
    def report(self, data: Any, **options: Any) -> Report | Reports: ...
    def report(self, data: Any, **options: Any) -> Report | Reports | str:
        """Say whether each series is stationary, and how often it must be differenced.

        `data` is a pandas Series or DataFrame, an array with a column for each series, a list, a dict of
        series, or a file's path. One series gives a `Report`, and several a mapping of them by name. The
        options are the route's, such as `transform="log"`, `start=1990` and `level=0.01`.
        """
        answer = self._on_series("/v1/report", "/v1/report/file", data, options, Reports)
        return answer if isinstance(answer, str) else answer._one_or_all()

    @overload
    def test(self, family: str, data: Any, *, format: TextFormat, **options: Any) -> str: ...
    @overload
    def test(self, family: str, data: Any, **options: Any) -> Tested: ...
    def test(self, family: str, data: Any, **options: Any) -> Tested | str:
        """Run one test, such as "adf" or "kss-ff", on data of any kind that `report` takes.

        One series gives a `Result`, and several a mapping of them by name. `families()[family]` lists the
        test's options.

        A cointegration test, such as "johansen", takes the series together and gives one `SystemResult`.
        `column` picks them, and the first is the dependent one unless `dependent` names another. A panel
        gives a mapping of results by group.
        """
        answer: Results | SystemResults | str
        with self._family(family) as path:
            if self._takes_several(family):
                answer = self._on_series(f"{path}/test", f"{path}/file", data, options, SystemResults)
            else:
                answer = self._on_series(f"{path}/batch", f"{path}/file", data, options, Results)
        return answer if isinstance(answer, str) else answer._one_or_all()

    test.__test__ = False  # type: ignore[attr-defined]  # pytest would collect it wherever it is imported

    def p_value(self, family: str, statistic: float, **parameters: Any) -> PValue:
        """Look up the p-value of a statistic that you computed. Without `n` it is the limit's."""
        with self._family(family) as path:
            question = Question(self, "GET", f"{path}/p-value", plain({"statistic": statistic, **parameters}))
            return PValue(question.json(), question)

    def p_values(self, family: str, statistic: Any, **parameters: Any) -> PValues:
        """Look up a list or an array of statistics. Each parameter is one value, or one for each of them."""
        with self._family(family) as path:
            body = plain({"statistic": statistic, **parameters})
            question = Question(self, "POST", f"{path}/p-values", body)
            return PValues(question.json(), question)

    def critical_values(self, family: str, **parameters: Any) -> CriticalValues:
        """Look up critical values at `level`, which may be a list. Without `n` they are the limit's."""
        with self._family(family) as path:
            question = Question(self, "GET", f"{path}/critical-values", plain(parameters))
            return CriticalValues(question.json(), question)

    @overload
    def table(self, family: str, *, format: TextFormat, **parameters: Any) -> str: ...
    @overload
    def table(self, family: str, **parameters: Any) -> Table: ...
    def table(self, family: str, **parameters: Any) -> Table | str:
        """Look up critical values over a grid, in which any parameter may be a list.

        With `format="csv"` or `"latex"` the answer is that text.
        """
        options = plain(parameters)
        format = options.pop("format", "json")
        with self._family(family) as path:
            question = Question(self, "GET", f"{path}/table", options)
            return Table(question.json(), question) if format == "json" else question.text(format)

    def power(self, family: str, **options: Any) -> Power:
        """Measure how often a test rejects series of length `n` from a `process`, such as {"root": 0.9}.

        With `background=True` it runs as a job, which is waited for.
        """
        with self._family(family) as path:
            question = Question(self, "POST", f"{path}/power", plain(options))
            answer = question.json()
        return Power(self._finished(answer).result if "status" in answer else answer, question)

    def simulate(self, family: str, **parameters: Any) -> Job:
        """Simulate critical values that no table covers, and wait until lookups can use them."""
        with self._family(family) as path:
            question = Question(self, "POST", f"{path}/simulations", plain(parameters))
            return Job(self._finished(question.json()), question)

    def read(self, file: Any, **options: Any) -> Preview:
        """Show the series in a file as a test would get them, and test nothing."""
        from .data import file_content

        if (content := file_content(file)) is None:
            raise Error(
                f"`read` takes a path, an open file or bytes, not a {type(file).__name__}.", field="file"
            )
        question = self._about_file("/v1/read", content, options)
        return Preview(question.json(), question)

    def families(self) -> Families:
        """List the tests, with their hypotheses, options and citations."""
        question = Question(self, "GET", "/v1/families", {})
        return Families(question.json(), question)

    def _connected(self) -> "Transport":
        if self._transport is None:
            from .transport import Transport  # httpx takes longer to import than all the rest

            self._transport = Transport(*self._arguments)
        return self._transport

    @contextmanager
    def _family(self, family: str) -> Iterator[str]:
        """Gives the path of a family's routes, and lists the families if the service has no such one."""
        if not isinstance(family, str) or not _FAMILY.fullmatch(family):
            raise Error('The first argument should name a family of tests, such as "adf".', field="family")
        try:
            yield f"/v1/{family}"
        except Error as error:
            if error.code != "not_found" or "/" in family or family in (names := list(self.families())):
                raise
            close = difflib.get_close_matches(family.lower(), names, 1)
            cure = f"Did you mean {close[0]!r}?" if close else f"The families are {', '.join(names)}."
            raise Error(f"There is no family {family!r}. {cure}", "not_found", "family") from None

    def _takes_several(self, family: str) -> bool:
        if self._on_several is None:
            listed = self.families().families
            self._on_several = {own.name for own in listed if own.get("most_series", 1) > 1}
        return family in self._on_several

    def _about_file(self, path: str, content: bytes, options: dict[str, Any]) -> Question:
        from .dates import file_bound

        bounds = {name: file_bound(options.get(name), name == "end") for name in ("start", "end")}
        return Question(self, "POST", path, plain(options | bounds), content)

    def _read_labels(self, table: bytes) -> Fields:
        """The same labels tend to come again, with each column of a frame or each test."""
        if (answer := self._labels_read.get(table)) is None:
            answer = self._labels_read[table] = Question(
                self, "POST", "/v1/read", _READING_LABELS, table
            ).json()
            if len(self._labels_read) > _LABELS_REMEMBERED:
                self._labels_read.popitem(last=False)
        return answer

    def _on_series(
        self, path: str, file_path: str, data: Any, options: dict[str, Any], kind: type[M]
    ) -> M | str:
        from .data import Posted, file_content, posted
        from .panels import panel_file

        format, together = options.pop("format", None) or "json", kind is SystemResults
        content = file_content(data)
        if together and content is None:
            content = panel_file(data, options)
        if content is not None:
            sent, question = Posted(), self._about_file(file_path, content, options)
        else:
            sent = posted(data, options, self._read_labels, together)
            if "series" in options:
                raise Error(
                    "The series are the argument `data`. Pick among them with `column`.", field="series"
                )
            body = plain(options) | {"series": sent.series, "labels": sent.labels}
            question = (SystemQuestion if together else Question)(self, "POST", path, body)
        if format != "json":
            return noted(question.text(format), format, sent.notices)
        return kind(question.json(), question, sent.keys, sent.notices)

    def _finished(self, job: Fields) -> Fields:
        """Wait for a job. An interrupt cancels it on the private server; others may share it elsewhere."""
        path, pause = f"/v1/simulations/{job.id}", _FIRST_POLL_SECONDS

        def describe() -> str:
            return f"the {job.family} job is {job.status}, at {job.progress:.0%}"

        try:
            with Progress(describe, self._progress):
                while job.status in ("queued", "running"):
                    time.sleep(pause)
                    job, pause = (
                        Question(self, "GET", path, {}).json(),
                        min(1.3 * pause, _LONGEST_POLL_SECONDS),
                    )
        except KeyboardInterrupt:
            if self._connected().is_private:
                with suppress(Error):
                    Question(self, "DELETE", path, {}).send()
            raise
        if job.status == "cancelled":
            raise Error(f"Job {job.id} was cancelled. The same call queues it again.", "job_cancelled")
        if job.status != "done":
            raise Error(f"Job {job.id} failed. {job.error}", "job_failed")
        return job
