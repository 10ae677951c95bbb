import json
from hashlib import sha256
from pathlib import Path

import jsonschema
import numpy as np
import pytest

from reffr import conformance
from tests.support.gallery import MISTAKES, Implementation

PINNED = json.loads((Path(__file__).parent / "vectors.sha256.json").read_text())


@pytest.fixture(scope="module")
def vectors():
    return conformance.vectors()


def passes(name, vector, strictness="algorithm", algorithm="cvr", extraction="forward"):
    answer = Implementation(name).answer(
        np.array(vector["values"]), np.array(vector["labels"]), vector["alpha"]
    )

    def among(found, answers):
        return found in (
            answers["algorithm"] if strictness == "algorithm" else [answers["identical"]]
        )

    rows = zip(vector["rows"], answer["reducts"], answer["consistence"])
    reducts = all(
        among(sorted(B), row[algorithm]) and float(c) == row["consistence"] for row, B, c in rows
    )
    return reducts and (algorithm == "dvr" or among(answer["rules"], vector["rules"][extraction]))


def test_ids_and_content_are_pinned(vectors):
    digests = {v["id"]: sha256(json.dumps(v).encode()).hexdigest()[:16] for v in vectors["vectors"]}
    assert digests == PINNED


def test_the_schema(vectors):
    schema = json.loads(Path(conformance.__file__).with_name("vectors.schema.json").read_text())
    jsonschema.validate(vectors, schema)
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate({**vectors, "vectors": [{**vectors["vectors"][0], "alpha": 2}]}, schema)


def test_each_vector_shows_the_mistake_that_it_names(vectors):
    for vector in vectors["vectors"]:
        assert passes("plain", vector, "identical")
        assert passes("dvr", vector, "identical", "dvr")
        assert passes("lem2", vector, "identical", extraction="lem2")
        assert passes("vc-domle", vector, "identical", extraction="vc-domle")
        if vector["id"] != "running-example":
            assert not passes(vector["id"], vector, **MISTAKES[vector["id"]]), vector["id"]


def test_intermediate_values(vectors):
    step = vectors["vectors"][0]["rows"][0]["steps"][2]
    assert step == {
        "B": [0, 1],
        "Con": 0.25,
        "Dis": [3, 4, 5],
        "KEY": [2],
        "Sig1": [None, None, 0.5],
        "Sig2": [None, None, 0.5],
    }
