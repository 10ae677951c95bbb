"""Turn a table into the numbers that a learner takes.

`from_memory` builds a `Dataset` of raw cells. `column_types` infers each column's type and encodes
it as floats. `training_set` selects the rows and columns, and `scale` converts them to integers.
"""
