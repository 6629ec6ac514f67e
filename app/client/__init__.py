"""Unit-root, trend-break and cointegration tests, with simulated critical values and p-values.

    import critval
    critval.report(frame)                        # how often must each series be differenced?
    critval.test("kss-ff", series, trend="ct")   # one test
    critval.test("johansen", frame)              # are the series cointegrated?
    critval.critical_values("mw", delta=0.4, n=250)

The functions ask the service at CRITVAL_URL, or else a private server that starts at first use and ends with
the interpreter. `critval.families()` lists the tests. Options and attributes have the names of the routes'
parameters and fields.
"""

from .client import Client
from .errors import Error, SeriesFailed
from .lookups import CriticalValues, Families, Job, Power, Preview, PValue, PValues, Table
from .results import Report, Reports, Result, Results
from .systems import SystemResult, SystemResults

__all__ = [
    "Client",
    "CriticalValues",
    "Error",
    "Families",
    "Job",
    "PValue",
    "PValues",
    "Power",
    "Preview",
    "Report",
    "Reports",
    "Result",
    "Results",
    "SeriesFailed",
    "SystemResult",
    "SystemResults",
    "Table",
    "close",
    "critical_values",
    "families",
    "p_value",
    "p_values",
    "power",
    "read",
    "report",
    "simulate",
    "table",
    "test",
]

_default = Client()
report = _default.report
test = _default.test
p_value = _default.p_value
p_values = _default.p_values
critical_values = _default.critical_values
table = _default.table
power = _default.power
read = _default.read
families = _default.families
simulate = _default.simulate


def close() -> None:
    """Stop the private server, and whatever it is computing. The next call starts another."""
    from .private import SERVER

    _default.close()
    SERVER.stop()
