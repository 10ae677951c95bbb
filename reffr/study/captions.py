"""The caption of each animation frame, in the paper's terms."""

from collections.abc import Iterable

from reffr.common.display import count, list_briefly
from reffr.study.steps import Step, Trace, number

SCORES = {"dvr": "count", "cvr": "Sig₁", "a-cvr": "Sig₂"}  # the score that each one maximises


def caption(trace: Trace, index: int) -> str:
    """Describe one step in a few sentences. The last step's caption also gives the result."""
    step, is_last = trace.steps[index], index == len(trace.steps) - 1
    if trace.consistence is None:
        text = _extraction_caption(trace, index)
        result = f"It ends with {count(len(trace.result), 'rule')}."
    else:
        text = _reduction_caption(trace, index)
        result = f"The reduct is {attributes(trace, sorted(trace.result))}."
    return f"Step {step.step}: {text} {result}" if is_last else f"Step {step.step}: {text}"


def brief(name: str, most: int = 18) -> str:
    """Shorten a name by cutting out its middle, since the end often tells columns apart."""
    return name if len(name) <= most else f"{name[: most - 7]}…{name[-6:]}"


def attributes(trace: Trace, B: Iterable[int], most: int = 4) -> str:
    """Format a set of attributes by name, such as {a, b}."""
    return f"{{{list_briefly((brief(trace.names[a]) for a in B), most)}}}"


def covered(trace: Trace, index: int) -> frozenset[int]:
    """Return the rows that are covered by the rules held after a step."""
    return frozenset().union(*(trace.covers[x] for x in rules_held(trace, index)))


def rules_held(trace: Trace, index: int) -> tuple[int, ...]:
    """Return the rules held after a step. A step that samples a batch does not change them."""
    steps = reversed(trace.steps[: index + 1])
    return next((step.held for step in steps if step.action != "sample"), ())


def _reduction_caption(trace: Trace, index: int) -> str:
    step = trace.steps[index]
    B, key = attributes(trace, step.held), _enemies(len(step.key))
    if step.item is None:
        if trace.algorithm == "dvr":
            core = "the attributes that are the only way to discern some enemy"
            return f"start from the core, {core}. B = {B} leaves {key} to discern."
        return f"start from B = {B}. The key set holds the {key} nearer than Con_C on B."
    name, score = brief(trace.names[step.item]), number(step.scores[step.item])
    if step.action == "keep":
        return f"keep {name}. Without it Con_B would fall to {score}, below Con_C."
    if step.action == "drop":
        return f"drop {name}, which is superfluous. Without it Con_B is still Con_C."
    gone = len(trace.steps[index - 1].key - step.key)
    return (
        f"add {name}, whose {SCORES[trace.algorithm]} of {score} is the greatest{_tie(step)}. "
        f"On B = {B} the key set loses {_enemies(gone)}, and has {len(step.key) or 'none'} left."
    )


def _extraction_caption(trace: Trace, index: int) -> str:
    step = trace.steps[index]
    if step.item is None:
        batch = list_briefly(step.held, 8)
        return f"sample the batch {{{batch}}} from the rows that are left, and induce rules for it."
    rule = f"row {step.item}'s rule"
    if step.action == "add":
        return (
            f"add {rule}, which covers most of what is left: "
            f"{count(int(step.scores[step.item]), 'row')}{_tie(step)}. "
            f"The rules now cover {len(covered(trace, index))} of {len(trace.labels)}."
        )
    if trace.algorithm.endswith("lem2"):
        others = "another rule" if step.action == "drop" else "no other rule"
        reason = f"{others} covers row {step.item}"
    elif step.action == "drop":
        reason = "the other rules cover all that it does"
    else:
        reason = "it covers a row that no other rule does"
    return f"{step.action} {rule}, as {reason}. That leaves {count(len(step.held), 'rule')}."


def _tie(step: Step) -> str:
    return " (the first in a tie)" if step.ties else ""


def _enemies(many: int) -> str:
    return "1 enemy" if many == 1 else f"{many:,} enemies"
