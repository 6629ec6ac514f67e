"""A file to its series, in stages: cells → table → dates → panel → series. `files` is the way in."""
