"""Bytes to a grid of cells."""

from app.inputs.cells.grid import Grid, Row

__all__ = ["Grid", "Row"]
