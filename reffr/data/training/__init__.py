"""Which rows and columns to learn from, their weights, and their scaling to whole numbers."""
