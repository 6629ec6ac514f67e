"""Checks of the stored tables. The published values kept here are only compared with, never served."""
