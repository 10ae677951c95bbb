"""A model as text, and text as rules. Each way must undo the other."""
