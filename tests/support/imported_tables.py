"""Small training tables of text, on which every export must agree with `predict`."""

import csv

from hypothesis import strategies as st

import reffr

seeds = st.integers(0, 10**6)

# The cells of a column, and whether it is declared categorical.
COLUMNS = [
    (["Yes", "No", ""], False),
    (["TRUE", "FALSE", "true"], False),
    (["2.50", "3.00", "1e3", "10"], True),
    (["007", "08", "9"], True),
    (["09:30", "10:00", "18:45"], True),
    ([" State", "Zürich ", "a b"], False),
    (["a", "A", "b\\", "it's"], False),
    (["1", " 2.5", "-3e0", "", "40"], False),
    (["2024-02-29", "2024-03-01 10:00:00", "2023-12-31", ""], False),
]


def fitted_on_text(random, folder, columns=None):
    """Write a CSV file whose labels depend on column u. Return it, a model and its labels."""
    (us, u_is_declared), (vs, v_is_declared) = columns or random.sample(COLUMNS, 2)
    label_of = dict(zip(us, "".join(random.sample("pqr", 3)) * 3))
    path = folder / "t.csv"
    with path.open("w", newline="", encoding="utf-8") as file:
        rows = [[i, u, random.choice(vs), label_of[u]] for i, u in enumerate(us * 8)]
        csv.writer(file).writerows([["id", "u", "v", "y"], *rows])
    declared = ["u"] * u_is_declared + ["v"] * v_is_declared
    data, algorithm = reffr.read(path), random.choice(["compact", "vote"])
    model = reffr.fit(data, algorithm=algorithm, categorical=declared, ignore=["id"])
    return path, model, model.predict(data).tolist()


def assert_labels(connection, model, labels, **options):
    """Check the labels that the query gives to table t, in the order of its column id."""
    query = model.to_sql("t", **options)
    query = f"SELECT prediction FROM ({query}) AS q ORDER BY CAST(id AS INTEGER)"
    assert [label for (label,) in connection.execute(query).fetchall()] == labels
