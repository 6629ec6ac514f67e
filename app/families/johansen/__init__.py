"""Johansen's tests of the cointegrating rank."""
