"""The tests on several series. Their procedures take systems, shaped (systems, series, n)."""
