"""The results of `reffr.theory` on arrays, for the operators of Section VI.A. Not public."""
