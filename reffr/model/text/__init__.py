"""Printing a model, and parsing rules from text. Each must undo the other."""
