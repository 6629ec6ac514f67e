"""What can go wrong with a Dask cluster."""


class ClusterError(RuntimeError):
    """The Dask cluster cannot be used."""


class ClusterUnavailable(ClusterError):
    """Its scheduler or its workers are away, and may come back."""


class WorkersKilled(ClusterError):
    """One task saw several workers die, by its fault or not."""


class Overrun(Exception):
    """Work has used more processor time than `simulate.meter.limited` allowed it."""
