"""The series that a file offers, named, before their values are read."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from app.inputs.columns.source import DatedTable
from app.inputs.notation import names
from app.inputs.notation.phrases import quote
from app.inputs.notation.timeline import FINEST_FIRST, Frequency
from app.inputs.panel import LEAST_FOR_A_FREQUENCY, Stack
from app.runtime.errors import InvalidFile


@dataclass(eq=False)
class Member:
    source: DatedTable
    stack: Stack
    index: int
    """The index of the series' column in its table."""
    name: str
    empty: bool

    @property
    def column(self) -> str:
        return self.source.table.names[self.index]

    @property
    def group(self) -> str:
        """A stacked panel's group. A wide table that names its rows by several columns has it in the name."""
        table = self.source.table
        return (
            self.column.rpartition(" / ")[0] if table.wide and len(table.named_by) > 1 else self.stack.group
        )

    @property
    def frequency(self) -> Frequency | None:
        return self.stack.frequency


def list_members(sources: Sequence[DatedTable]) -> list[Member]:
    """Every series on offer. Where tables share a name at one frequency, their titles go before it."""
    members = [member for source in sources for member in _members_of(source)]
    owners: dict[tuple[str, Frequency | None], set[DatedTable]] = {}
    for member in members:
        owners.setdefault((member.name, member.frequency), set()).add(member.source)
    places = [source.table.place(0, 0) for source in sources]
    titles = dict(zip(sources, names.make_unique([source.title for source in sources], places), strict=True))
    for member in members:
        if len(owners[member.name, member.frequency]) > 1:
            member.name = f"{titles[member.source]} / {member.name}"
    return members


def check_distinct(members: Sequence[Member]) -> None:
    """Refuse a series whose dates are written partly as 1990-01 and partly as 1991-01-01."""
    name, count = Counter(member.name for member in members).most_common(1)[0]
    if count > 1:
        one, other, *_ = (_first_date(member) for member in members if member.name == name)
        raise InvalidFile(
            f"The dates of {quote(name)} take two forms: {one}, and {other}. Write them one way."
        )


def _first_date(member: Member) -> str:
    stack = member.stack
    return f"{quote((stack.labels or [''])[0])} at {member.source.table.place(0, stack.rows[0])}"


def _members_of(source: DatedTable) -> Iterator[Member]:
    for stack in source.stacks:
        for index in source.offered:
            gaps = source.readings[index].gaps
            filled = [position for position, row in enumerate(stack.rows) if not gaps[row]]
            name = " / ".join(filter(None, (stack.group, source.table.names[index])))
            yield Member(source, _at_own_frequency(stack, filled), index, name, not filled)


def _at_own_frequency(stack: Stack, filled: list[int]) -> Stack:
    """Keep only the filled rows if their frequency is coarser, as for quarters in a monthly table."""
    sparse = len(filled) >= LEAST_FOR_A_FREQUENCY and 2 * (len(filled) - 1) <= filled[-1] - filled[0]
    if not sparse or stack.error or stack.timeline is None or stack.frequency is None:
        return stack
    own = stack.timeline.part(filled)
    if own.frequency not in FINEST_FIRST[FINEST_FIRST.index(stack.frequency) + 1 :] or own.jumps:
        return stack
    rows = [stack.rows[position] for position in filled]
    return replace(stack, rows=rows, labels=own.labels, timeline=own, frequency=own.frequency)
