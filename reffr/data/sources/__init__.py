"""Frames, arrays and records become a `Dataset`. Files do so in `reffr.files`."""
