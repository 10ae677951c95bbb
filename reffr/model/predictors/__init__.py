"""The ways in which rules decide a row, one to a module, each with its kind of rule."""
