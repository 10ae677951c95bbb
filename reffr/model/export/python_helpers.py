"""Functions for an exported Python module, as text. It gets those that it calls."""

HELPERS = {
    "number": '''
def number(value):
    """A missing value is NaN, which meets no bound."""
    return float("nan") if is_missing(value) else float(value)
''',
    "category": """
def category(value):
    return None if is_missing(value) else value
""",
    "date": '''
def date(value):
    """Microseconds from 1970. A time with no zone counts as UTC."""
    if is_missing(value):
        return float("nan")
    moment = datetime.fromisoformat(str(value))
    moment = moment.replace(tzinfo=moment.tzinfo or timezone.utc)
    return float((moment - datetime(1970, 1, 1, tzinfo=timezone.utc)) // timedelta(microseconds=1))
''',
    "is_missing": '''
def is_missing(value):
    """None, NaN, blank text, or the like from pandas."""
    if isinstance(value, str):
        return not value.strip()
    return value is None or type(value).__name__ == "NAType" or value != value
''',
    "ramp": '''
def ramp(value, zero, one):
    """A degree that runs in a straight line from 0 to 1. Halves keep it from overflowing."""
    if value != value:
        return 0
    return min(max((value / 2 - zero / 2) / (one / 2 - zero / 2), 0), 1)
''',
    "miss": '''
def miss(value, lower, upper, low, high):
    """How far a value lies outside the bounds, as a share of the range from low to high."""
    if value != value:
        return 1
    value = min(max(value, low), high)
    return abs(value / 2 - min(max(value, lower), upper) / 2) / (high / 2 - low / 2 or 1)
''',
    "nearest": '''
def nearest(misses):
    """The rule with the least mean miss. Of those that tie, the first in BY_SUPPORT."""
    least = min(misses)
    return next(i for i in BY_SUPPORT if misses[i] <= least + ROUNDING_NOISE)
''',
    "pooled": '''
def pooled(line, misses):
    """Probabilities in which near rules have a say. `line` is the rule that matches, if any."""
    says = [1 / (miss / REACH + 0.5) ** 3 for miss in misses]
    if line is None:
        return of_near_rules(LABELS[nearest(misses)], says)
    return with_runners_up(LABELS[line], SHARES[line], says)


def of_near_rules(winner, says):
    """A mean of the rules' shares, drawn towards the prior, in which the winner leads."""
    near = {c: sum(say * shares[c] for say, shares in zip(says, SHARES)) for c in PRIOR}
    total = sum(near.values())
    mixed = {c: near[c] / total + DOUBT * (PRIOR[c] - near[c] / total) for c in PRIOR}
    rival = max((share for c, share in mixed.items() if c != winner), default=0)
    mixed[winner] = max(mixed[winner], rival * 1.001)
    total = sum(mixed.values())
    return {c: share / total for c, share in mixed.items()}


def with_runners_up(winner, shares, says):
    """The rule's own shares, but half of what it leaves to other classes goes by nearness."""
    pulls = {c: 2.0**-52 for c in shares if c != winner}
    for label, say in zip(LABELS, says):
        if label != winner:
            pulls[label] += say
    mixed, total = dict(shares), sum(pulls.values())
    for c, pull in pulls.items():
        mixed[c] = (shares[c] + (1 - shares[winner]) * pull / total) / 2
    return mixed if max(mixed, key=mixed.get) == winner else dict(shares)
''',
    "softmax": '''
def softmax(score):
    """Probabilities in proportion to exp(score)."""
    best = max(score.values())
    odds = {label: exp(own - best) for label, own in score.items()}
    total = sum(odds.values())
    return {label: own / total for label, own in odds.items()}
''',
}
