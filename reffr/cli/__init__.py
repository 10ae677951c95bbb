"""The `reffr` command. It exits with 0 when done, 1 when a check fails, and 2 on bad input."""

from collections.abc import Sequence


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command line, by default this process's, and return its exit status."""
    try:
        # Loading numpy takes long enough for a Ctrl-C to come during it.
        from reffr.cli.runner import run

        return run(argv)
    except KeyboardInterrupt:
        return 130
