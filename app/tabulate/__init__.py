"""Making tables from plans."""
