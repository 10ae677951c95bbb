"""What the engine or a learner found becomes rules in the user's units."""
