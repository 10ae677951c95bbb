"""Reports on a model: explanations, evaluations, and warnings about new data."""
