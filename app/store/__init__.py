"""The table store and its packs."""
