"""A table's way to numbers: `sources`, then `columns` with the help of `cells`, then `training`."""
