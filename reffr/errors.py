"""The exception and the warning that reffr raises about a user's input."""


class InputError(ValueError):
    """Something is wrong with the user's data, file or options. The message says what."""


class DataWarning(UserWarning):
    """Part of the user's data was left out, or looks like a mistake."""


def missing_extra(package: str, extra: str) -> ImportError:
    """Return the error for an optional package that is not installed."""
    return ImportError(f"this needs {package}: install it, or reffr's extra `{extra}`")
