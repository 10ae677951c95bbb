"""Parse single cells: missing values, and numbers and dates as people write them."""
