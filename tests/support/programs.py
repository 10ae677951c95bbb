"""Programs for `check` to run: the documented adapters, and fakes."""

import sys
from pathlib import Path

ADAPTERS = Path(__file__).parents[2] / "docs" / "adapters"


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
