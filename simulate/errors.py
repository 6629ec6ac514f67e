"""The engine's errors: a Dask cluster's faults, work that runs over its limit, and a user's function."""


class ClusterError(RuntimeError):
    """The Dask cluster cannot be used."""


class ClusterUnavailable(ClusterError):
    """The scheduler or every worker is unreachable, and may come back."""


class WorkersKilled(ClusterError):
    """Several workers died while running the same task, which may or may not be the cause."""


class Overrun(Exception):
    """Work has used more processor time than `simulate.meter.limited` allowed it."""


class StatisticError(Exception):
    """A user's own function failed, or returned what cannot be tabulated."""
