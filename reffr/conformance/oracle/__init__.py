"""The test oracle: it says whether an answer is right, and gives a witness if it is not.

Start at `comparison`, which judges a whole answer. It uses `judge` for the answers that the paper
defines, and `approximations` and `table_reducts` for the others.
"""
