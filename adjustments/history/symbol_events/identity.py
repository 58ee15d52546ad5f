"""What an event is known by, so that it is still the same one after a memo has moved it."""

from adjustments.history.steps import Step, Timeline
from adjustments.symbols import base_root

NEW_TERMS, NEW_SYMBOL, EARLY_EXPIRY = "new-terms", "new-symbol", "early-expiry"
EXPIRY_ANNOUNCED = "expiry-announced"


def event_name(root: str, what: str) -> str:
    return f"{base_root(root)}-{what}"


class Origins:
    """Gives the origin of any step in one timeline.

    A memo that staff have named as superseded is in no occasion, so its successor's is traced back.
    """

    def __init__(self, timeline: Timeline) -> None:
        replaced = (x for x in reversed(timeline) if x.action == "superseded" and not x.called_off)
        self._earlier = {ref: step.origin for step in replaced for ref in step.others}

    def __call__(self, step: Step) -> str:
        ref = step.origin or step.memo or ""
        seen = {ref}
        while (earlier := self._earlier.get(ref, ref)) not in seen:
            seen.add(ref := earlier)
        return ref
