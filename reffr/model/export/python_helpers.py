"""The source of the functions that an exported module may need. It gets those that it calls."""

HELPERS = {
    "number": '''
def number(value, unit="", aliases=None):
    """Return a float, or NaN if it is missing. `aliases` maps other spellings to numbers."""
    text = clean(value).lower()
    if text in NO_QUANTITY:
        return float("nan")
    if "_" in text:
        raise ValueError(f"{value!r} is not a number")
    return float((aliases or {}).get(text, clean(value).removeprefix(unit).removesuffix(unit)))
''',
    "with_point": r'''
def with_point(value):
    """Rewrite text that has a decimal comma, or points between thousands, as `float` reads it."""
    pattern = r"[^\d.]*(\d+|[1-9]\d{0,2}(\.\d{3})+)(,\d+)?\D*"
    if isinstance(value, str) and re.fullmatch(pattern, value):
        return value.replace(".", "").replace(",", ".")
    return value
''',
    "category": r'''
def category(value, known, aliases=None):
    """Return the known category that a value spells, None if it is missing, or else its text."""
    text = clean((aliases or {}).get(clean(value), value))
    exact = [c for c in known if c == text]
    if not exact and text.lower() in MISSING:
        return None
    if all(isinstance(c, bool) for c in known):
        text = {"0": "false", "1": "true"}.get(fold(text), text)
    if text and not isinstance(value, str):
        exact = [c for c in known if c == value] or exact
    matches = exact or [c for c in known if fold(c) == fold(text)]
    return matches[0] if len(matches) == 1 else text


def fold(value):
    """Return a key that is equal for True and "TRUE", 3 and "3.0", "a b" and "A  B"."""
    text = " ".join(normalize("NFKC", str(value)).casefold().split())
    return re.sub(r"^(-?\d+)[.,]0+$", r"\1", text)
''',
    "date": '''
def date(value):
    """Return microseconds from 1970, or NaN if it is missing. A time with no zone is in UTC."""
    if clean(value).lower() in NO_QUANTITY:
        return float("nan")
    moment = datetime.fromisoformat(clean(value))
    moment = moment.replace(tzinfo=moment.tzinfo or timezone.utc)
    return float((moment - datetime(1970, 1, 1, tzinfo=timezone.utc)) // timedelta(microseconds=1))
''',
    "clean": r'''
def clean(value):
    """Return a value as text in NFC, with no space around it. A duration is in seconds."""
    if isinstance(value, bytes):
        value = value.decode(errors="backslashreplace")
    if hasattr(value, "__len__") and not isinstance(value, str):
        raise ValueError(f"{value!r} is no number, date or category")
    if is_missing(value):
        return ""
    text = str(value.total_seconds() if hasattr(value, "total_seconds") else value)
    return normalize("NFC", text).replace("\xa0", " ").strip("\ufeff\u200b").strip().strip("\0")


def is_missing(value):
    """Whether a value is None, NaN, NaT or pandas' NA."""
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
def pooled(rule, misses):
    """Return probabilities smoothed over near rules. `rule` is the one that matches, or None."""
    weights = [1 / (miss / BANDWIDTH + 0.5) ** 3 for miss in misses]
    if rule is None:
        return kernel_mean(LABELS[nearest(misses)], weights)
    return smoothed(LABELS[rule], PROBABILITIES[rule], weights)


def kernel_mean(winner, weights):
    """Return the rules' weighted mean, shrunk towards the prior, with the winner in the lead."""
    near = {c: sum(weight * p[c] for weight, p in zip(weights, PROBABILITIES)) for c in PRIOR}
    total = sum(near.values())
    mixed = {c: near[c] / total + PRIOR_WEIGHT * (PRIOR[c] - near[c] / total) for c in PRIOR}
    rival = max((p for c, p in mixed.items() if c != winner), default=0)
    mixed[winner] = max(mixed[winner], rival * 1.001)
    total = sum(mixed.values())
    return {c: p / total for c, p in mixed.items()}


def smoothed(winner, own, weights):
    """Return a rule's own probabilities, with half of the other classes' part split by weight."""
    class_weights = {c: 2.0**-52 for c in own if c != winner}
    for label, weight in zip(LABELS, weights):
        if label != winner:
            class_weights[label] += weight
    mixed, total = dict(own), sum(class_weights.values())
    for c, weight in class_weights.items():
        mixed[c] = (own[c] + (1 - own[winner]) * weight / total) / 2
    return mixed if max(mixed, key=mixed.get) == winner else dict(own)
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
