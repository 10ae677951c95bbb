"""reffr as a scikit-learn classifier."""

from dataclasses import replace
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from reffr.data.dataset import with_column
from reffr.data.diagnostics import require_aligned
from reffr.data.from_memory import as_dataset, as_labels, is_missing, require_collected
from reffr.data.training_set import Columns, classes_of, has_label
from reffr.data.weights import ClassWeight
from reffr.errors import missing_extra
from reffr.model.fit import fit
from reffr.theory.table import Aggregator, Similarities

try:
    from sklearn.base import BaseEstimator, ClassifierMixin
    from sklearn.utils.multiclass import check_classification_targets
    from sklearn.utils.validation import check_is_fitted, column_or_1d, validate_data
except ImportError:
    raise missing_extra("scikit-learn 1.6 or later", "sklearn") from None

__all__ = ["RuleClassifier"]


class RuleClassifier(ClassifierMixin, BaseEstimator):  # type: ignore[misc]
    """`reffr.fit` as an estimator. After fitting, `model_` is the `reffr.Model`.

    `reffr.fit` explains `algorithm`, `rules`, `price`, `max_rules`, `max_conditions`,
    `min_support`, `class_weight`, `threshold`, `sample_weight`, `alpha`, `operators`,
    `similarity`, `aggregate`, `beta`, `delta`, `seed`, `categorical`, `numeric` and `ignore`.

    `classes_` has every label of y and of `rules`. One whose rows all weigh 0 is not among
    `model_.classes`, and its probability is 0.
    """

    def __init__(
        self,
        *,
        algorithm: str = "compact",
        rules: str | None = None,
        price: float = 1,
        max_rules: int | None = None,
        max_conditions: int | None = None,
        min_support: int | None = None,
        class_weight: ClassWeight = None,
        threshold: float | None = None,
        sample_weight: Any = None,
        alpha: float = 0,
        operators: str = "lukasiewicz",
        similarity: Similarities | None = None,
        aggregate: Aggregator | None = None,
        beta: float = 0.01,
        delta: int = 0,
        seed: int = 0,
        categorical: Columns = (),
        numeric: Columns = (),
        ignore: Columns = (),
    ) -> None:
        self.algorithm = algorithm
        self.rules = rules
        self.price = price
        self.max_rules = max_rules
        self.max_conditions = max_conditions
        self.min_support = min_support
        self.class_weight = class_weight
        self.threshold = threshold
        self.sample_weight = sample_weight
        self.alpha = alpha
        self.operators = operators
        self.similarity = similarity
        self.aggregate = aggregate
        self.beta = beta
        self.delta = delta
        self.seed = seed
        self.categorical = categorical
        self.numeric = numeric
        self.ignore = ignore

    def fit(self, X: Any, y: Any, sample_weight: Any = None) -> Self:
        """Fit rules to rows X and labels y. Give `sample_weight` here if it is an array."""
        options = self.get_params()
        if sample_weight is not None:
            if self.sample_weight is not None:
                raise ValueError("sample_weight was given both to the estimator and to fit")
            options["sample_weight"] = sample_weight
        require_aligned({"X": X, "y": y, "sample_weight": options["sample_weight"]})
        X, y = self._validated(X, reset=True), _validated_labels(y)
        data = as_dataset(X, y)
        # scikit-learn compares labels exactly, so declare them, or spellings would be merged.
        labels = replace(data.all_columns[-1], kind="category")
        self.model_ = fit(with_column(data, len(data.names), labels), **options)
        self.classes_ = _all_classes(y)
        if added := set(self.model_.classes.tolist()) - set(self.classes_.tolist()):
            self.classes_ = _all_classes([*self.classes_.tolist(), *added])
        return self

    def predict(self, X: Any) -> NDArray[Any]:
        """Return a label for each row of X."""
        check_is_fitted(self)
        return self.model_.predict(self._validated(X, reset=False))

    def predict_proba(self, X: Any) -> NDArray[np.float64]:
        """Return for each row of X a probability for each of `classes_`."""
        check_is_fitted(self)
        learnt = self.model_.predict_proba(self._validated(X, reset=False))
        column_of = {label: i for i, label in enumerate(self.classes_.tolist())}
        shares = np.zeros((len(learnt), len(self.classes_)))
        shares[:, [column_of[label] for label in self.model_.classes.tolist()]] = learnt
        return shares

    def score(self, X: Any, y: Any, sample_weight: Any = None) -> float:
        """Return the accuracy on rows X with labels y."""
        require_aligned({"X": X, "y": y, "sample_weight": sample_weight})
        return float(super().score(X, y, sample_weight))

    @property
    def feature_importances_(self) -> NDArray[np.float64]:
        """`model_.importances` for each column of X in order, with 0 for one that no rule uses."""
        check_is_fitted(self)  # its error is an AttributeError too, as `hasattr` needs
        importances = self.model_.importances
        return np.array([importances.get(name, 0.0) for name in self.model_.schema.inputs])

    def _validated(self, X: Any, reset: bool) -> Any:
        """Validate X as scikit-learn does, but keep a frame, whose columns have their own types."""
        require_collected(X)
        if np.ma.isMaskedArray(X):
            X = np.array(X.tolist(), dtype=object)  # with None where it is masked
        rows = [row for row in X if isinstance(row, list | tuple)] if isinstance(X, list) else []
        if any(isinstance(cell, str) for row in rows for cell in row):
            X = np.array(X, dtype=object)  # or its numbers would become text too
        frame = hasattr(X, "columns")
        return validate_data(
            self, X, reset=reset, skip_check_array=frame, dtype=None, ensure_all_finite=False
        )

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Give its default to any option that did not exist when the estimator was pickled."""
        super().__setstate__(RuleClassifier().get_params() | state)

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.allow_nan = tags.input_tags.string = True
        return tags


def _all_classes(y: Any) -> NDArray[Any]:
    """Return the distinct labels, typed and sorted as `fit` does, whatever their rows weigh."""
    data = as_dataset(np.empty((len(y), 0)), y)
    classes, _ = classes_of(data[has_label(data)])
    return classes


def _validated_labels(y: Any) -> Any:
    """Return y as an array, checked as scikit-learn does, but keep missing labels missing."""
    # numpy would drop a mask, and turn a NaN among text into the label "nan".
    has_gaps = isinstance(y, list | tuple) and any(map(is_missing, y))
    if has_gaps or np.ma.isMaskedArray(y) or hasattr(y, "to_pylist"):
        y = as_labels(y, len(y))
    y = column_or_1d(y, warn=True)
    if y.dtype.kind == "f" and not np.isfinite(y).all():
        raise ValueError("y contains NaN or infinity")
    # A row with no label is left out, as `fit` does. It is checked for its type without them.
    labelled = [label for label in y.tolist() if not is_missing(label)]
    check_classification_targets(y if len(labelled) == len(y) else labelled)
    return y
