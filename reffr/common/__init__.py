"""What every layer needs and is not about tables: display, files as bytes, checks on options."""
