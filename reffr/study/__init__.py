"""Tools for studying the paper: step-by-step traces, and its figures drawn for any table.

Each figure takes `ax`, returns it, and shows nothing itself. The figures, `animate` and
`explore` need the extra `plot`.
"""

from reffr.files.reader import IRIS
from reffr.study.animation import animate
from reffr.study.explorer import explore
from reffr.study.figures import plot_key_set, plot_operator, plot_radius, plot_shrinking
from reffr.study.regions import plot_rules
from reffr.study.steps import Step, Trace
from reffr.study.tables import table
from reffr.study.traces import trace

__all__ = [
    "IRIS",
    "Step",
    "Trace",
    "animate",
    "explore",
    "plot_key_set",
    "plot_operator",
    "plot_radius",
    "plot_rules",
    "plot_shrinking",
    "table",
    "trace",
]
