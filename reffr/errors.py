"""What reffr raises and warns with."""


class InputError(ValueError):
    """Something is wrong with the user's data, file or options. The message says what."""


class DataWarning(UserWarning):
    """Part of the user's data was left out, or looks like a mistake."""


def missing_extra(package: str, extra: str) -> ImportError:
    return ImportError(f"this needs {package}: install it, or reffr's extra `{extra}`")
