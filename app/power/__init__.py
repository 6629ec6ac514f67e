"""Size and power: how often a whole test rejects series from a stated process."""
