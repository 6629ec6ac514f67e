"""The series that a test on several takes together: which they are in a file, and in what order."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from app.inputs.files import Column, FileOptions, read_file
from app.inputs.notation import names
from app.inputs.notation.phrases import quote, quote_all
from app.prepare.sent import Sent, as_sent
from app.runtime.errors import CritvalError, InvalidRequest, TooLarge
from app.runtime.notices import Notice

System = dict[str, Sent]


def in_order(named: Mapping[str, Sent], dependent: str | None, most: int) -> System:
    """Put the dependent series first, and refuse fewer than two series or more than `most`."""
    listed = list(named)
    if len(listed) < 2:
        raise InvalidRequest(
            f"This test takes two or more series together, and got only {quote_all(listed)}. Add another, or "
            "test one alone for a unit root with adf or the report.",
            field="series",
        )
    if len(listed) > most:
        raise TooLarge(
            f"There are {len(listed):,} series, and this test takes at most {most} together. Send fewer, or "
            "pick a file's with `column`.",
            field="series",
        )
    first = 0 if dependent is None else names.matcher(listed)(dependent)
    if first is None:
        raise InvalidRequest(
            f"`dependent` is {quote(dependent or '')}, which is not among the series. Choose from "
            f"{quote_all(listed, most)}.",
            field="dependent",
        )
    return {name: named[name] for name in [listed.pop(first), *listed]}


def _on_one_calendar(named: System) -> System:
    """Series from different tables or groups have their own rows. Put all on the dates of the longest."""
    longest = max(named.values(), key=lambda sent: sum(value is not None for value in sent.values))

    def moved(sent: Sent) -> Sent:
        if sent.labels is None or longest.labels is None or sent.labels == longest.labels:
            return sent
        by_label = dict(zip(sent.labels, sent.values, strict=True))
        if len(by_label) < len(sent.values):  # repeated labels cannot be matched, which is reported later
            return sent
        values = [by_label.get(label) for label in longest.labels]
        return replace(sent, values=values, labels=longest.labels, timeline=longest.timeline)

    return {name: moved(sent) for name, sent in named.items()}


def _system(columns: Mapping[str, Column], dependent: str | None, most: int) -> System | CritvalError:
    named = {}
    for name, column in columns.items():
        if isinstance(sent := as_sent(column), CritvalError):
            return sent
        named[name] = sent
    try:
        return _on_one_calendar(in_order(named, dependent, most))
    except CritvalError as error:
        return error


def _by_group(columns: Sequence[Column], asked: Sequence[str]) -> dict[str, dict[str, Column]]:
    """A panel's series by group. They form one system if each group has one, or if each was named in full."""
    groups: dict[str, dict[str, Column]] = {}
    for column in columns:
        groups.setdefault(column.group, {})[column.name.removeprefix(f"{column.group} / ")] = column
    whole = {column.name: column for column in columns}
    match = names.matcher(list(whole))
    named_in_full = asked and all(match(name) is not None for name in asked)
    if len(groups) > 1 and (named_in_full or len(groups) == len(columns)):
        if len({name for group in groups.values() for name in group}) == 1 and not named_in_full:
            return {"": {column.group: column for column in columns}}
        return {"": whole}
    return groups


def systems_in_file(
    content: bytes, options: FileOptions, dependent: str | None, most: int
) -> tuple[dict[str, System | CritvalError], list[Notice]]:
    """Each group's series, or why they cannot be used; and the warnings about the whole file.

    A file with no groups has one system, which is named by its series, and whose error is raised.
    """
    data = read_file(content, options)
    groups = _by_group(data.columns, options.column)
    systems = {group: _system(columns, dependent, most) for group, columns in groups.items()}
    if list(systems) == [""]:
        if isinstance(only := systems[""], CritvalError):
            raise only
        return {", ".join(only): only}, data.warnings
    return systems, data.warnings
