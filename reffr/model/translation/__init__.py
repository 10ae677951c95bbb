"""Turning what the engine or a learner found, or a person typed, into a predictor."""
