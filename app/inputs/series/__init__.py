"""Stacks and columns to series: which there are, which are wanted, and their values."""

from app.inputs.series.choice import choose
from app.inputs.series.columns import read_members
from app.inputs.series.members import Member
from app.inputs.series.source import Source, open_source

__all__ = ["Member", "Source", "choose", "open_source", "read_members"]
