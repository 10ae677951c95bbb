"""The results of `reffr.theory` on arrays, for the linear similarity. Not public."""
