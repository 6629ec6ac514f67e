"""A column of dates that holds several frequencies, such as years and then quarters."""

from collections import Counter
from collections.abc import Sequence

from app.inputs.notation import numeric_dates
from app.inputs.notation.written_dates import forms_of


def rows_by_form(labels: list[str], written: bool, strays: bool) -> list[Sequence[int]]:
    """The rows of each frequency. A lone odd date is more likely a mistake, unless `strays` are wanted.

    Labels that fit none stay with the commonest, where they are refused.
    """
    distinct = list(dict.fromkeys(labels))
    if written:
        forms = forms_of(distinct)
    else:
        packed = set(numeric_dates.without_years(distinct))
        forms = {label: "packed" if label in packed else "year" for label in distinct}
    counts = Counter(forms.values())
    if len(counts) < 2 or (min(counts.values()) < 2 and not strays):
        return [range(len(labels))]
    usual = counts.most_common(1)[0][0]
    rows: dict[str, list[int]] = {}
    for row, label in enumerate(labels):
        rows.setdefault(forms.get(label, usual), []).append(row)
    return list(rows.values())
