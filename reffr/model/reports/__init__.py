"""What a model says of itself: explanations, evaluations and importances."""
