"""Rules in the user's names and units: fitting, prediction, explanation and saving."""
