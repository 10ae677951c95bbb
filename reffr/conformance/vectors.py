"""`vectors`: a test set in JSON, generated from `theory`. vectors.schema.json describes it."""

from fractions import Fraction
from typing import Any, NamedTuple

from reffr import theory
from reffr.conformance.oracle.brute_force import (
    all_reducts,
    backward_sets,
    forward_lists,
    reachable_reducts,
)
from reffr.theory import Event, Table


class VectorSpec(NamedTuple):
    """The table of one test vector, and the mistake that it detects."""

    id: str
    rows: str  # separated by semicolons
    labels: str
    alpha: str
    mistake: str


# Each table is the smallest that we know to show its mistake. An id never changes its meaning, so
# add new entries and leave these as they are.
SPECS = (
    VectorSpec(
        "running-example",
        "0 0 0; 1/4 1/2 0; 1/4 1/4 3/4; 1 0 1; 1/4 1 3/4; 1/4 1 0",
        "001111",
        "0",
        "None in particular: row 0 meets a tie, a shrinking key set and a deletion.",
    ),
    VectorSpec(
        "signed-difference", "1; 0", "10", "0", "A difference is used without its absolute value."
    ),
    VectorSpec(
        "euclidean-distance",
        "0 0; 1 1/2; 1/2 1",
        "110",
        "0",
        "Attributes are combined by a sum of squares, and not by the greatest difference.",
    ),
    VectorSpec(
        "two-classes-only", "1; 0; 0", "021", "0", "Labels are treated as 0 against the rest."
    ),
    VectorSpec(
        "no-enemy-gives-zero",
        "0; 1",
        "00",
        "0",
        "A minimum over no enemies is taken as 0, and not as 1.",
    ),
    VectorSpec(
        "skips-contradicting-enemies",
        "0; 0; 1",
        "010",
        "0",
        "An enemy at distance 0 is skipped, as if it were the row itself.",
    ),
    VectorSpec(
        "alpha-not-capped", "1; 0", "01", "1/2", "Alpha is added without the conorm's cap at 1."
    ),
    VectorSpec(
        "alpha-on-one-side", "0 0; 1/2 1/2; 1 1", "011", "1/4", "Alpha enters Con_C but not Con_B."
    ),
    VectorSpec(
        "strict-discernibility",
        "0 0; 1 1",
        "01",
        "0",
        "An enemy exactly at the consistence degree is kept in the key set.",
    ),
    VectorSpec(
        "radius-from-the-key-set",
        "0 0; 1/2 1; 3/4 1/2; 1 1",
        "0110",
        "0",
        "Con_C is taken over the key set, as the false Theorem 4.1(2) suggests.",
    ),
    VectorSpec("epsilon", "1/65536; 1; 0", "001", "0", "Degrees are compared with a tolerance."),
    VectorSpec(
        "half-floats", "0; 6061/32768; 1", "110", "0", "Distances are held in 16-bit floats."
    ),
    VectorSpec(
        "stops-at-zero-gain",
        "0 0; 1 1; 1 0",
        "001",
        "0",
        "The search stops when no single attribute gains anything.",
    ),
    VectorSpec(
        "ranks-attributes-once",
        "1 0 0; 1 1 1; 0 1/2 3/4",
        "011",
        "0",
        "Significance is computed once, for the empty set.",
    ),
    VectorSpec(
        "dvr-called-cvr",
        "0 1 1; 0 15/16 0; 1 0 1",
        "011",
        "0",
        "Attributes are chosen by how many enemies they discern, as DVR does.",
    ),
    VectorSpec(
        "sig2-without-the-cap",
        "1/4 3/8 0; 1 0 1; 0 1 0",
        "011",
        "0",
        "The second case of Definition 4.2 is missing. This changes only the tie-break.",
    ),
    VectorSpec(
        "dvr-without-core",
        "1 0 0 0; 0 1 0 0; 1 1 0 1; 0 1 1 1; 0 0 0 0",
        "01020",
        "0",
        "DVR starts from the empty set, and not from the core.",
    ),
    VectorSpec(
        "at-most-four-attributes",
        "0 0 0 0 0; 0 0 0 0 1; 0 0 0 1 1",
        "010",
        "0",
        "The forward pass has a fixed limit on its steps.",
    ),
    VectorSpec(
        "no-backward-pass", "0 1 1; 0 0 1/2; 1 0 0", "101", "0", "The backward pass is missing."
    ),
    VectorSpec(
        "backward-pass-skips-after-deletion",
        "0 3/4 0 3/8; 0 0 1 0; 1 1 0 1",
        "011",
        "0",
        "The backward pass deletes from the list that it walks, or stops at one deletion.",
    ),
    VectorSpec(
        "backward-pass-tests-the-full-set",
        "1 1 0 0; 0 0 0 0; 0 0 1 0; 0 0 0 1",
        "1011",
        "0",
        "Each deletion is tested against P, and not against what is left of B.",
    ),
    VectorSpec(
        "cover-includes-the-boundary",
        "1; 0",
        "01",
        "0",
        "A rule covers what lies exactly on its radius, and so its nearest enemy.",
    ),
    VectorSpec(
        "cover-degrees-not-updated",
        "1 1; 0 0; 0 1; 1 0; 1 0",
        "11100",
        "0",
        "Step 7 of Algorithm A.1 is missing.",
    ),
    VectorSpec(
        "lem2-deleted-rules-cover",
        "0; 0; 1",
        "001",
        "0",
        "In Algorithm A.2, a deleted rule still covers others.",
    ),
    VectorSpec(
        "vc-domle-tests-only-the-row",
        "0 0; 1 0; 1 1; 0 1",
        "1011",
        "0",
        "Algorithm A.3 tests only a rule's own row, as A.2 does.",
    ),
)


def vectors() -> dict[str, Any]:
    """Return small tables with every acceptable answer and intermediate value, as plain data."""
    return {"format": "reffr vectors", "version": 1, "vectors": list(map(_vector, SPECS))}


def _vector(spec: VectorSpec) -> dict[str, Any]:
    """Return one vector: its table, and the right answers for each row and each extraction."""
    rows = [list(map(Fraction, row.split())) for row in spec.rows.split(";")]
    labels = list(map(int, spec.labels))
    table = theory.decision_table(rows, labels, alpha=Fraction(spec.alpha))
    rules = theory.induce(table, theory.cvr)
    backward = {"lem2": theory.lem2_extraction, "vc-domle": theory.vc_domle_extraction}
    return {
        "id": spec.id,
        "mistake": spec.mistake,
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
    """Return every right answer and intermediate value for row x."""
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
    """Return the paper's quantities for row x, once the forward pass holds B."""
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
