import sys
from unittest.mock import patch

import numpy as np
import pytest

import reffr
from reffr.files.reader import IRIS, read


@pytest.mark.parametrize("algorithm", ["compact", "vote", "cvrc", "a-cvrc", "a-bsrc"])
@pytest.mark.parametrize("terminal", [True, False])
def test_progress_shows_on_a_terminal_only_and_is_wiped(capsys, terminal, algorithm):
    with (
        patch("reffr.engine.progress.QUIET_SECONDS", 0),
        patch.object(sys.stderr, "isatty", lambda: terminal),
    ):
        reffr.fit(read(IRIS), algorithm=algorithm)
    err = capsys.readouterr().err
    assert ("%" in err and err.endswith(" \r")) if terminal else err == ""


@pytest.mark.parametrize("function", [reffr.fit, reffr.reducts])
def test_a_table_past_the_limit_is_refused(function):
    with pytest.raises(reffr.InputError, match=r"limit is 500,000.*sample"):
        function(np.zeros((500_001, 1)), np.zeros(500_001, dtype=int))
