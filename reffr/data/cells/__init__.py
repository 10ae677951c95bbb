"""What one cell means: its spelling, and numbers and dates as people write them."""
