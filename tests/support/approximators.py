"""Short numpy programs for approximations and QuickReduct, for `check` to judge."""

from functools import reduce

import numpy as np


def relation(values, join=np.minimum):
    return reduce(join, (1 - abs(column - column[:, None]) for column in values.T), 1)


def gaussian(values, *_):
    return np.exp(-np.square(values - values[:, None]).sum(axis=2))


def lower(values, labels, alpha, R=relation, implies=lambda r, a: np.maximum(1 - r, a)):
    classes = labels == np.unique(labels)[:, None]
    return np.transpose([implies(R(values) + 0 * A[:, None], A).min(axis=1) for A in classes])


def upper(values, labels, alpha):
    return np.transpose([relation(values)[:, labels == k].max(axis=1) for k in np.unique(labels)])


def dependency(values, labels, alpha, **options):
    return lower(values, labels, alpha, **options).max(axis=1).mean()


def robust_lower(values, labels, alpha):
    return lower(
        values, labels, 0, implies=lambda r, a: np.minimum(1, 1 - r + np.maximum(a, alpha))
    )


def quick_reduct(values, labels, alpha, pick=max, **options):
    def gamma(B):
        return dependency(values[:, B], labels, alpha, **options)

    B, C = [], list(range(values.shape[1]))
    while gamma(B) < gamma(C):
        B.append(pick((a for a in C[::-1] if a not in B), key=lambda a: gamma([*B, a])))
    return B


def product_relation(values):
    return relation(values, np.multiply)


def scaling(function):
    def scaled(values, labels, alpha):
        span = np.ptp(values, axis=0)
        return function((values - values.min(axis=0)) / np.where(span, span, 1), labels, alpha)

    return scaled


def with_options(function, **options):
    return lambda *table: function(*table, **options)
