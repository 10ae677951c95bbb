"""Files, data frames, arrays and lists become one `Dataset`, and its columns become numbers."""
