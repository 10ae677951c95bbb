"""Programs for `check` to run: the documented adapters, and fakes."""

import sys
from pathlib import Path

ROOT = Path(__file__).parents[2]
ADAPTERS = ROOT / "docs" / "adapters"


def fake(body, hello='{"protocol": 1, "answers": ["reducts"]}'):
    script = f"""
import json, os, subprocess, sys, time
input(); print({hello!r}, flush=True)
for line in sys.stdin:
    table = json.loads(line)
    print("my log", file=sys.stderr, flush=True)
    {body}
    sys.stdout.flush()
"""
    return [sys.executable, "-S", "-c", script]


def library(name, part, declared):
    """Return a command that answers one part with `field.Library`, and declares some options."""
    script = f"""
import json, sys
sys.path.insert(0, {str(ROOT)!r})
import numpy as np
from tests.support.field import Library
input(); print(json.dumps({{"protocol": 1, "answers": [{part!r}], **{declared!r}}}), flush=True)
for table in map(json.loads, sys.stdin):
    answer = Library({name!r}).{part}(np.array(table["values"]), np.array(table["labels"]), 0)
    print(json.dumps({{"id": table["id"], {part!r}: np.array(answer).tolist()}}), flush=True)
"""
    return [sys.executable, "-c", script]
