"""`verify`: judging the results that a program wrote for its author's own table."""
