"""How numbers, dates and names are written. Every stage uses these; they know of no file."""
