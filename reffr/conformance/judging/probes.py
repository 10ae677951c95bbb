"""The tables behind the test vectors, each the smallest that we know to show its mistake.

An id never changes its meaning: add new probes, and leave these as they are.
"""

from typing import NamedTuple


class Probe(NamedTuple):
    id: str
    rows: str  # separated by semicolons
    labels: str
    alpha: str
    mistake: str


PROBES = (
    Probe(
        "running-example",
        "0 0 0; 1/4 1/2 0; 1/4 1/4 3/4; 1 0 1; 1/4 1 3/4; 1/4 1 0",
        "001111",
        "0",
        "None in particular: row 0 meets a tie, a shrinking key set and a deletion.",
    ),
    Probe(
        "signed-difference", "1; 0", "10", "0", "A difference is used without its absolute value."
    ),
    Probe(
        "euclidean-distance",
        "0 0; 1 1/2; 1/2 1",
        "110",
        "0",
        "Attributes are combined by a sum of squares, and not by the greatest difference.",
    ),
    Probe("two-classes-only", "1; 0; 0", "021", "0", "Labels are treated as 0 against the rest."),
    Probe(
        "no-enemy-gives-zero",
        "0; 1",
        "00",
        "0",
        "A minimum over no enemies is taken as 0, and not as 1.",
    ),
    Probe(
        "skips-contradicting-enemies",
        "0; 0; 1",
        "010",
        "0",
        "An enemy at distance 0 is skipped, as if it were the row itself.",
    ),
    Probe("alpha-not-capped", "1; 0", "01", "1/2", "Alpha is added without the conorm's cap at 1."),
    Probe(
        "alpha-on-one-side", "0 0; 1/2 1/2; 1 1", "011", "1/4", "Alpha enters Con_C but not Con_B."
    ),
    Probe(
        "strict-discernibility",
        "0 0; 1 1",
        "01",
        "0",
        "An enemy exactly at the consistence degree is kept in the key set.",
    ),
    Probe(
        "radius-from-the-key-set",
        "0 0; 1/2 1; 3/4 1/2; 1 1",
        "0110",
        "0",
        "Con_C is taken over the key set, as the false Theorem 4.1(2) suggests.",
    ),
    Probe("epsilon", "1/65536; 1; 0", "001", "0", "Degrees are compared with a tolerance."),
    Probe("half-floats", "0; 6061/32768; 1", "110", "0", "Distances are held in 16-bit floats."),
    Probe(
        "stops-at-zero-gain",
        "0 0; 1 1; 1 0",
        "001",
        "0",
        "The search stops when no single attribute gains anything.",
    ),
    Probe(
        "ranks-attributes-once",
        "1 0 0; 1 1 1; 0 1/2 3/4",
        "011",
        "0",
        "Significance is computed once, for the empty set.",
    ),
    Probe(
        "dvr-called-cvr",
        "0 1 1; 0 15/16 0; 1 0 1",
        "011",
        "0",
        "Attributes are chosen by how many enemies they discern, as DVR does.",
    ),
    Probe(
        "sig2-without-the-cap",
        "1/4 3/8 0; 1 0 1; 0 1 0",
        "011",
        "0",
        "The second case of Definition 4.2 is missing. This changes only the tie-break.",
    ),
    Probe(
        "dvr-without-core",
        "1 0 0 0; 0 1 0 0; 1 1 0 1; 0 1 1 1; 0 0 0 0",
        "01020",
        "0",
        "DVR starts from the empty set, and not from the core.",
    ),
    Probe(
        "at-most-four-attributes",
        "0 0 0 0 0; 0 0 0 0 1; 0 0 0 1 1",
        "010",
        "0",
        "The forward pass has a fixed limit on its steps.",
    ),
    Probe("no-backward-pass", "0 1 1; 0 0 1/2; 1 0 0", "101", "0", "The backward pass is missing."),
    Probe(
        "backward-pass-skips-after-deletion",
        "0 3/4 0 3/8; 0 0 1 0; 1 1 0 1",
        "011",
        "0",
        "The backward pass deletes from the list that it walks, or stops at one deletion.",
    ),
    Probe(
        "backward-pass-tests-the-full-set",
        "1 1 0 0; 0 0 0 0; 0 0 1 0; 0 0 0 1",
        "1011",
        "0",
        "Each deletion is tested against P, and not against what is left of B.",
    ),
    Probe(
        "cover-includes-the-boundary",
        "1; 0",
        "01",
        "0",
        "A rule covers what lies exactly on its radius, and so its nearest enemy.",
    ),
    Probe(
        "cover-degrees-not-updated",
        "1 1; 0 0; 0 1; 1 0; 1 0",
        "11100",
        "0",
        "Step 7 of Algorithm A.1 is missing.",
    ),
    Probe(
        "lem2-deleted-rules-cover",
        "0; 0; 1",
        "001",
        "0",
        "In Algorithm A.2, a deleted rule still covers others.",
    ),
    Probe(
        "vc-domle-tests-only-the-row",
        "0 0; 1 0; 1 1; 0 1",
        "1011",
        "0",
        "Algorithm A.3 tests only a rule's own row, as A.2 does.",
    ),
)
