"""The explorer page and the example data."""
