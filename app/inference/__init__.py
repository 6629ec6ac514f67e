"""Lookups and tests, the same for every front."""
