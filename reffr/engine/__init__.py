"""Fast numpy versions of the algorithms in `reffr.theory`. Not public.

Start at `space` for the data, and at `classifiers` for the entry points. All but `variant`
is exact, for the linear similarity and the minimum. An *enemy* of a row is a row of another class.
Where each row has its own list of attributes or enemies, the lists are the columns of an array,
and a *slot* is a position in them: B[k, i] is the kth attribute of row i.
"""
