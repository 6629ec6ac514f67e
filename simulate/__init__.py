"""Numerics: arrays in, arrays out. Knows no database, HTTP or pydantic."""

ENGINE_VERSION = 1
"""Raise this with any change to seeding, a sampler or the summaries: each changes the tables."""
