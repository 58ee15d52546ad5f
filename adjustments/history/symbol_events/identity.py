"""What an event is known by, so that it is still the same one after a memo has moved it."""

from adjustments.history.steps import Step, Timeline
from adjustments.symbols import base_root

NEW_TERMS, NEW_SYMBOL, EARLY_EXPIRY = "new-terms", "new-symbol", "early-expiry"


def event_name(root: str, what: str) -> str:
    return f"{base_root(root)}-{what}"


class Origins:
    """Finds the first memo about the occasion of any step in one timeline."""

    def __init__(self, timeline: Timeline) -> None:
        self._first_replaced_by: dict[str, str] = {}
        self._first_called_off_by: dict[str, str] = {}
        for step in reversed(timeline):
            if step.action == "superseded" and step.memo:
                firsts = self._first_called_off_by if step.called_off else self._first_replaced_by
                firsts |= dict.fromkeys(step.others, step.memo)

    def __call__(self, step: Step) -> str:
        if step.action == "superseded":
            firsts = self._first_called_off_by if step.called_off else self._first_replaced_by
            ref = firsts[step.others[0]]
        else:
            ref = next(iter(step.replaces), step.memo or "")
        seen = {ref}
        while (earlier := self._first_replaced_by.get(ref, ref)) not in seen:
            seen.add(ref := earlier)
        return ref
