"""JSON and files to checked series."""
