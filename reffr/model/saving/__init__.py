"""The JSON form of a model, and what only the older formats need."""
