"""One answer to whether a series is stationary, and how often it must be differenced."""
