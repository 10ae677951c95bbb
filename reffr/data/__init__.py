"""Typed columns: cells, frames and arrays become one `Dataset`, and its columns become numbers."""
