"""Judges other implementations of the paper."""
