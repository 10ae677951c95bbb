"""A step of a drag in the explorer ÷ a plain redraw: `python -m tests.benchmarks.drag`."""

import time

import matplotlib
import numpy as np
from matplotlib.backend_bases import MouseEvent

from reffr import study


def seconds(function, *arguments):
    start = time.process_time()
    function(*arguments)
    return time.process_time() - start


def ratio(attributes, rows=30):
    random = np.random.default_rng(0)
    explorer = study.explore(random.random((rows, attributes)), labels=random.integers(0, 2, rows))
    canvas = explorer.figure.canvas

    def send(name, point):  # with this backend, a step includes its redraw
        pixels = explorer.ax.transData.transform(point)
        canvas.callbacks.process(name, MouseEvent(name, canvas, *pixels, button=1))

    send("button_press_event", [float(v) for v in explorer.table.rows[0][:2]])
    times = [
        (seconds(send, "motion_notify_event", (k / 20, 0.5)), seconds(canvas.draw))
        for k in range(20)
    ]
    step, redraw = np.median(times, axis=0)
    return step / redraw


if __name__ == "__main__":
    matplotlib.use("agg")
    for attributes in (2, 6, 15):
        print(f"{attributes} attributes: {ratio(attributes):.1f}")
