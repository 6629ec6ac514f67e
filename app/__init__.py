"""critval: critical values, p-values and tests for unit roots and trend breaks."""
