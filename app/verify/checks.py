"""What a check found, and the page that reports it."""

from dataclasses import dataclass

_INTRODUCTION = """# Accuracy of the tables

Written by `critval verify --report docs/accuracy.md`. Each check lists its worst cells.

**Between nodes.** The contract is that the true rejection probability of the critical value served for
level α is within min(0.0005 + 0.03α, 0.005) of α. It is half that, and so ±0.001 at 5%, for the pooled tests,
`kss-ff`, `adf`, `dfgls` and `kss`. It is doubled below n = 50, and for three breaks.
It is measured with new seeds, at points that are not nodes of the table, at nine levels from 0.001 to 0.99.
The measurement has noise of its own. An error that is over the tolerance is counted and shown, and it is a
miss if it is over by two of the measurement's standard errors and is also more than noise explains.

**Against the papers.** A printed value is turned into the level that our table gives it. The gap from the
printed level is measured in standard errors of the two simulations and the paper's rounding together.

"What noise explains" is the normal quantile that all of a check's cells stay under 999 times in 1,000.
"""


@dataclass(frozen=True)
class Check:
    family: str
    title: str
    passed: bool
    summary: str
    heads: list[str]
    rows: list[list[str]]


def markdown_table(heads: list[str], rows: list[list[str]]) -> str:
    return "\n".join("| " + " | ".join(row) + " |" for row in [heads, ["---"] * len(heads), *rows]) + "\n"


def as_markdown(findings: list[Check]) -> str:
    overview = [
        [f"`{f.family}`", f.title, "holds" if f.passed else "**misses**", f.summary] for f in findings
    ]
    parts = [_INTRODUCTION, markdown_table(["Family", "Check", "Verdict", "Found"], overview)]
    for finding in findings:
        parts += [f"## `{finding.family}`: {finding.title}\n", markdown_table(finding.heads, finding.rows)]
    return "\n".join(parts)
