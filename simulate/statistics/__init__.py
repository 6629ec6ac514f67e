"""The test statistics, each computed for a batch of series."""
