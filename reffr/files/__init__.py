"""Bytes become cells, with all that the file declares about them. One module for each format."""
