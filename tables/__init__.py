"""Each family's plan and its generated pack."""
