"""Making tables from plans, and checking them."""
