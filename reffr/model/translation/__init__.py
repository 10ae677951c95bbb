"""What the engine or a learner found, or a person wrote, becomes rules in the user's units."""
