"""A column of cells becomes floats: numbers, dates, or the codes of categories."""
