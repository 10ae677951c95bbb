"""A model's rules as SQL or as Python, to be run where reffr is not."""
