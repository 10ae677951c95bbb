"""Draws the pictures of the README and the docs: python -m tests.benchmarks.figures"""

from pathlib import Path

from matplotlib.figure import Figure

import reffr
from reffr import study
from reffr.theory import EXAMPLE

FOLDER = Path(__file__).parents[2] / "docs" / "figures"


def draw(name, size, *plots):
    figure = Figure(figsize=size, layout="constrained")
    for i, plot in enumerate(plots, 1):
        plot(figure.add_subplot(1, len(plots), i))
    figure.savefig(FOLDER / f"{name}.png", dpi=100)


if __name__ == "__main__":
    data = reffr.read(study.IRIS)
    draw("rules", (6, 4.4), lambda ax: study.plot_rules(reffr.fit(data), data, ax=ax))
    draw("radius", (5.4, 4.6), lambda ax: study.plot_radius(EXAMPLE, 0, attributes="bc", ax=ax))
    draw(
        "key-set",
        (11, 5.4),
        lambda ax: study.plot_key_set(EXAMPLE, 0, ["a"], attributes="ab", ax=ax),
        lambda ax: study.plot_key_set(EXAMPLE, 0, ["a", "b"], attributes="ab", ax=ax),
        lambda ax: study.plot_shrinking(study.trace(EXAMPLE, 0), ax=ax),
    )
    study.explore().figure.savefig(FOLDER / "explorer.png", dpi=80)
    study.animate(study.trace(EXAMPLE, 0)).save(FOLDER / "steps.gif", writer="pillow", dpi=80)
