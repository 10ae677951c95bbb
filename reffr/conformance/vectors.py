"""A test set in JSON, generated from `theory`. vectors.schema.json describes each field."""

from fractions import Fraction
from typing import Any

from reffr import theory
from reffr.conformance.judging.acceptable import (
    all_reducts,
    backward_sets,
    forward_lists,
    reachable_reducts,
)
from reffr.conformance.judging.probes import PROBES, Probe
from reffr.theory import Event, Table


def vectors() -> dict[str, Any]:
    """Small tables with every acceptable answer and the steps on the way, as plain data."""
    return {"format": "reffr vectors", "version": 1, "vectors": list(map(_vector, PROBES))}


def _vector(probe: Probe) -> dict[str, Any]:
    """A probe's table, with what is right for each row and for each extraction."""
    rows = [list(map(Fraction, row.split())) for row in probe.rows.split(";")]
    labels = list(map(int, probe.labels))
    table = theory.decision_table(rows, labels, alpha=Fraction(probe.alpha))
    rules = theory.induce(table, theory.cvr)
    backward = {"lem2": theory.lem2_extraction, "vc-domle": theory.vc_domle_extraction}
    return {
        "id": probe.id,
        "mistake": probe.mistake,
        "values": [list(map(float, row)) for row in rows],
        "labels": labels,
        "alpha": float(table.alpha),
        "rows": [_row(table, x) for x in table.U],
        "rules": {
            "forward": {
                "identical": [rule.x for rule in theory.forward_extraction(table, rules)],
                "algorithm": forward_lists(table, rules),
            },
            **{
                name: {
                    "identical": [rule.x for rule in extraction(table, rules)],
                    "algorithm": backward_sets(table, rules, extraction),
                }
                for name, extraction in backward.items()
            },
        },
    }


def _row(table: Table, x: int) -> dict[str, Any]:
    """All that is right for one row."""
    events: list[Event] = []
    rule = theory.Rule(
        x, theory.a_cvr(table, x, events.append), theory.consistence_degree(table, table.C, x)
    )
    own_class = {y: theory.R_D(table, x, y) for y in table.U}
    approximations = {
        "lower": theory.lower_approximation,
        "upper": theory.upper_approximation,
        "robust_lower": theory.robust_lower_approximation,
        "robust_upper": theory.robust_upper_approximation,
    }
    return {
        "consistence": float(rule.consistence),
        "valid": all_reducts(table, x),
        **{
            name: {
                "identical": sorted(search(table, x)),
                "algorithm": reachable_reducts(table, x, name),
            }
            for name, search in (("cvr", theory.cvr), ("dvr", theory.dvr))
        },
        "discernibility_vector": list(map(sorted, theory.discernibility_vector(table, x))),
        "core": sorted(theory.core(table, x)),
        "steps": [_step(table, e.held, x) for e in events if e.action in ("start", "add")],
        "covers": sorted(theory.cover(table, rule)),
        "approximations": {
            name: [float(operator(table, table.C, own_class, y)) for y in table.U]
            for name, operator in approximations.items()
        },
    }


def _step(table: Table, B: tuple[int, ...], x: int) -> dict[str, Any]:
    """The paper's quantities for row x, once it holds B."""
    KEY, Con_C = theory.key_set(table, B, x), theory.consistence_degree(table, table.C, x)
    sig2 = theory.relative_significance_degree
    return {
        "B": list(B),
        "Con": float(theory.consistence_degree(table, B, x)),
        "Dis": sorted(theory.discernible_set(table, B, x)),
        "KEY": sorted(KEY),
        "Sig1": [
            None if a in B else float(theory.significance_degree(table, a, B, x)) for a in table.C
        ],
        "Sig2": [None if a in B else float(sig2(table, a, B, x, KEY, Con_C)) for a in table.C],
    }
