"""The ways in which rules decide a row: a decision list, a weighted vote, or the paper's cubes."""
