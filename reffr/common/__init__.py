"""Helpers that several layers share: formatting, reading bytes, and validating options."""
