"""The ways in which a memo can put things."""

from decimal import Decimal
from fractions import Fraction
from random import Random

from benchmarks.market.model.terms import Action, Security

_SPLIT = (
    "stock split",
    ["{ratio_title} Stock Split"],
    ["{old} splits its stock {ratio}.", "The board of {old} has declared a {ratio} stock split."],
)
_MERGER = (
    "merger",
    ["Contract Adjustment", "Merger"],
    [
        "Under a merger, each share of {old} is converted into the right to receive {gets}.",
        "{old} is acquired in a merger. Each share is exchanged for {gets}.",
    ],
)
_DIVIDEND = (
    "special dividend",
    ["Cash Distribution", "Special Cash Dividend"],
    [
        "{old} pays {a} Special Cash Dividend of {cash} per share.",
        "The board of {old} has declared {a} special dividend of {cash} a share.",
    ],
)
# For each kind of action: what it is called, its subjects, and how it is told.
_KINDS = {
    "whole split": _SPLIT,
    "odd split": _SPLIT,
    "reverse split": (
        "reverse split",
        ["Reverse Split", "{ratio_title} Reverse Stock Split"],
        ["{old} combines its shares {ratio}.", "{old} has announced a {ratio} reverse split."],
    ),
    "stock merger": _MERGER,
    "mixed merger": _MERGER,
    "cash merger": (
        "merger",
        ["Cash Settlement", "Cash Settlement/Acceleration of Expirations"],
        ["{old} is bought in a merger for {cash} a share.", _MERGER[2][0]],
    ),
    "election": (
        "merger",
        ["Contract Adjustment", "Election Merger"],
        [
            "In the election merger of {old}, a non-electing holder gets {gets} for each share.",
            "{old} is acquired in a merger with an election. A non-electing share becomes {gets}.",
        ],
    ),
    "spin-off": (
        "distribution",
        ["Distribution", "Spin-Off"],
        [
            "{old} spins off {extra}, at {extra_ratio} of a share for each share held.",
            "Holders of {old} are given {extra_ratio} {extra} shares per share.",
        ],
    ),
    "rights": (
        "rights distribution",
        ["Rights Distribution", "Rights Offering"],
        ["{old} distributes one right for each share.", "Each share of {old} is given one right."],
    ),
    "dividend off strikes": _DIVIDEND,
    "dividend in cash": _DIVIDEND,
    "rename": (
        "symbol change",
        ["Name/Symbol Change", "Name/Symbol/CUSIP Change"],
        ["{old} takes a new name and ticker: {new}.", "{old} will be known as {new}."],
    ),
    "lapse": (
        "expiry of the rights",
        ["Further Adjustment"],
        ["The rights ({ticker}) have expired.", "The {ticker} rights lapse and are now worthless."],
    ),
    "consolidation": (
        "consolidation",
        ["Position Consolidation"],
        ["The two roots now deliver the same.", "These options again match the standard class."],
    ),
}
_CORRECTION = (
    ["Correction", "Correction", "Update"],
    [
        "A figure given earlier for the {event} was wrong.",
        "This corrects the terms of the {event}.",
    ],
)
# For each part that a memo can play: its marks, and the words that tell it without one.
ROLES = {
    "anticipated": ([], ["The {event} has no date yet.", "The {event} awaits approval."]),
    "anticipated update": (
        ["Update", "Update - New Information"],
        ["The terms of the {event} were revised.", "The proposed {event} has new terms."],
    ),
    "update": (["Update"], ["The {event} now has a date.", "The {event} is going ahead."]),
    "correction": _CORRECTION,
    "late correction": _CORRECTION,
    "reminder": (
        ["Reminder", "Repost"],
        ["This is a reminder of the {event}.", "The {event} goes ahead as announced."],
    ),
    "postponement": (
        ["Update", "Update - Revised Effective Date", "Revised Effective Date"],
        ["The {event} is postponed.", "The {event} has been delayed to the date below."],
    ),
    "new date": (
        ["Update", "Revised"],
        ["The postponed {event} has a new date.", "The {event} has been rescheduled."],
    ),
    "determination": (
        ["Update"],
        ["Proration is now known.", "The non-electing consideration has been determined."],
    ),
    "postponement to a date": (
        ["Update", "Update - Revised Effective Date"],
        [
            "The {event} has been postponed. {roots} options will now be adjusted on {day}.",
            "The {event} that was set for {was} is delayed until {day}. The terms are the same.",
            "The effective date of the {event} is moved from {was} to {day}.",
        ],
    ),
    "postponement without a date": (
        ["Update"],
        [
            "The {event} has been postponed. A new date will be announced.",
            "The {event} is delayed until further notice, so {roots} options will not be adjusted "
            "on {was}.",
            "The {event} will not take effect on {was}. No new date has been set.",
        ],
    ),
    "cancellation": (
        ["Update"],
        [
            "The {event} has been called off. {roots} options will not be adjusted.",
            "The board has withdrawn the {event}, and no adjustment will be made to {roots}.",
            "The {event} has been cancelled. The terms of {roots} options stay as they are.",
        ],
    ),
}
_POSTPONED = ["Postponement of {Event}", "{Event} Postponed", "Contract Adjustment Postponed"]
PROSE_SUBJECTS = {
    "postponement to a date": [*_POSTPONED, "Revised Effective Date"],
    "postponement without a date": _POSTPONED,
    "cancellation": [
        "Cancellation of Contract Adjustment",
        "Termination of {Event}",
        "{Event} Cancelled",
    ],
}
# None is about the memo's event, though each has words that could be.
REMARKS = [
    "The annual meeting has been rescheduled.",
    "A call with analysts is postponed to {day}.",
    "The investor day has been moved to {day}.",
    "The quarterly report has a new date.",
    "Last year's accounts were revised.",
    "An error in a press release has been corrected.",
    "Members are reminded to keep their contacts up to date.",
    "The company has withdrawn its earnings forecast.",
    "A supply contract was terminated in the spring.",
    "The credit line has been extended to {day}.",
    "A second interest payment on its bonds is deferred.",
    "The board expects to declare another regular dividend next year.",
    "The company acquired a warehouse last year.",
    "Its listing in London is not affected.",
    "It opened a second distribution center.",
]
CITATIONS = [
    "See OCC Information Memo #{}.",
    "This follows OCC Information Memo #{}.",
    "For the background, see Information Memo #{}.",
]


def plain(number: Decimal) -> str:
    return f"{number.normalize():f}"


def dollars(amount: Decimal) -> str:
    return f"${amount:,.2f}"


def event(action: Action) -> str:
    return _KINDS[action.kind][0]


def subject(chance: Random, action: Action) -> str:
    return chance.choice(_KINDS[action.kind][1]).format(ratio_title=_ratio(action, " For "))


def story(chance: Random, action: Action) -> str:
    """The action with all its figures, so that any root's new terms can be worked out from it."""
    about = "approximately " if action.approximate else ""
    parts = [(action.new, action.ratio), (action.extra, action.extra_ratio)]
    gets = [f"{about}{plain(ratio)} {_called(each)} shares" for each, ratio in parts if each]
    gets += [f"{about}{dollars(action.cash)} in cash"] if action.cash else []
    rounding = " Any fraction is rounded up to a whole share." * action.rounds_up
    return (chance.choice(_KINDS[action.kind][2]) + rounding).format(
        old=_called(action.old),
        new=_called(action.new),
        extra=_called(action.extra),
        ticker=action.old.ticker,
        ratio=_ratio(action, chance.choice([" for ", "-for-"])),
        extra_ratio=plain(action.extra_ratio),
        cash=dollars(action.cash),
        gets=" and ".join(gets),
        a=chance.choice(["a second", "another"]) if action.again else "a",
    )


def _called(security: Security | None) -> str:
    return f"{security.name} ({security.ticker})" if security else ""


def _ratio(action: Action, word: str) -> str:
    return word.join(map(str, Fraction(action.ratio).as_integer_ratio()))
