"""Each notebook runs, prints what it has stored, and accepts its solutions. Needs `notebooks`."""

import copy
import re
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

NOTEBOOKS = sorted((Path(__file__).parents[2] / "notebooks").glob("*.ipynb"))


def printed(cells):
    return "".join(o.text for c in cells for o in c.get("outputs", []) if o.get("name") == "stdout")


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_notebook(path, tmp_path):
    stored = nbformat.read(path, 4)
    notebook, cells = copy.deepcopy(stored), stored.cells
    exercises = [i for i, cell in enumerate(cells) if cell.source.startswith("# Your turn")]
    for i in exercises:  # the attempt, its check, and the solution
        solution = re.search(r"```python\n(.*)```", cells[i + 2].source, re.S)[1]
        notebook.cells.append(nbformat.v4.new_code_cell(solution + cells[i + 1].source))
    NotebookClient(notebook, resources={"metadata": {"path": tmp_path}}).execute()
    assert exercises
    assert printed(notebook.cells[len(cells) :]).count("Right!") == len(exercises)
    assert printed(notebook.cells[: len(cells)]).count("Not yet") == len(exercises)
    assert any("image/png" in o.get("data", {}) for c in cells for o in c.get("outputs", []))
    if "hypothesis" not in cells[1].source:  # whose counterexamples vary with its version
        assert printed(notebook.cells[: len(cells)]) == printed(cells)
