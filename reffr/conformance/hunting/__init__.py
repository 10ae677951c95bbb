"""`check`: hunting for a small table on which an implementation fails."""
