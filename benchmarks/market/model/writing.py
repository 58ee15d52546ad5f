"""The memos about an action: those that give its terms, and those that put it off."""

import datetime as dt
from dataclasses import replace

from benchmarks.market.model import wording
from benchmarks.market.model.dates import after, slashed, spelt
from benchmarks.market.model.draft import Draft
from benchmarks.market.model.market import Market
from benchmarks.market.model.records import Step
from benchmarks.market.model.terms import Action, Change
from benchmarks.market.model.wording import plain


def terms(
    market: Market,
    step: Step,
    role: str,
    action: Action,
    day: dt.date | None = None,
    expiry: dt.date | None = None,
) -> None:
    """The terms that `action` would give. With no `day` they are anticipated."""
    draft, chance = Draft(market, role), market.chance
    change = action.on(step.before, step.standard) if step.security else step.change
    prefixes = draft.prefixes(step)
    draft.head(step, _subject(market, step, role, action), prefixes, step.old != step.new)
    draft.add(f"Date: {slashed(day) if day else '???'}")
    draft.mark(step)
    told = chance.choice(wording.ROLES[role][1]) if role in wording.ROLES else ""
    story = [wording.story(chance, action), told.format(event=wording.event(action))]
    narrative = " ".join(filter(None, [*story, draft.citation(step)]))
    draft.add(market.remarked(narrative), "Contract Adjustment")
    undated = "The business day after the transaction is completed."
    draft.add(f"Effective Date: {spelt(day) if day else undated}")
    _symbols(draft, step, prefixes, day)
    _factors(draft, step, change)
    draft.deliverable(change.terms)
    if expiry:
        draft.traits.add("expiry stated")
        advanced = f"will have their expiration dates advanced to {slashed(expiry)}."
        which = chance.choice(["Series that expire later", "All later series"])
        draft.add("Acceleration of Expirations", f"{which} {advanced}")
    if action.rounds_up and replace(action, rounds_up=False).on(step.before) != change:
        draft.traits.add("rounded up")
    if action.again:
        draft.traits.add("equal dividend")
    draft.record(step, day, change)
    draft.file()


def _subject(market: Market, step: Step, role: str, action: Action) -> str:
    if role == "determination":
        what = market.chance.choice(["Deliverable", "Non-Electing Merger Consideration"])
        return f"Determination of {what}"
    subject = wording.subject(market.chance, action)
    if role.startswith("anticipated"):
        return f"Anticipated {subject if market.odds(0.5) else 'Adjustment'}"
    own_subject = step.standard or action.kind in ("rename", "consolidation")
    return subject if own_subject else "Further Adjustment"


def _symbols(draft: Draft, step: Step, prefixes: list[str], day: dt.date | None) -> None:
    lines = []
    for prefix in prefixes:
        old, new = prefix + step.old, prefix + step.new
        move = f"{old} {'remains' if old == new else 'changes to'} {new}"
        if day and step.symbol_lags:
            draft.traits.add("symbol a day later")
            stays = f"{old} remains {old} (with adjusted deliverable described below)"
            move = f"{slashed(day)} - {stays}\n{slashed(after(day, 1))} - {move}"
        lines.append(move)
    draft.add(f"Option Symbol{'s' * (len(lines) > 1)}: " + "\n".join(lines))


def _factors(draft: Draft, step: Step, change: Change) -> None:
    if change.reduction:
        draft.add(f"Strike Prices: Strike prices will be reduced by {change.reduction}")
    else:
        draft.add(f"Strike Divisor: {plain(change.divisor)}")
    multiplier = plain(change.terms.multiplier)
    if change.terms.multiplier == step.before.multiplier and draft.market.odds(0.4):
        draft.traits.add(f"multiplier {'100' if multiplier == '100' else 'not 100'} unchanged")
        multiplier = "No Change"
    draft.add(f"Contract Multiplier: {plain(change.times)}", f"New Multiplier: {multiplier}")


def prose(market: Market, step: Step, role: str, action: Action, day: dt.date | None) -> None:
    """A cancellation or a postponement, with no deliverable. `day` is the new date, if any."""
    draft, pick, event = Draft(market, role), market.chance.choice, wording.event(action)
    prefixes, was = draft.prefixes(step), step.words[-1].day
    draft.head(step, pick(wording.PROSE_SUBJECTS[role]).format(Event=event.title()), prefixes)
    draft.mark(step)
    told = pick(wording.ROLES[role][1]).format(
        event=f"second {event}" if action.again else event,
        roots=" and ".join(prefix + step.old for prefix in prefixes),
        was=was and spelt(was),
        day=day and spelt(day),
    )
    draft.add(market.remarked(f"{told} {draft.citation(step)}".strip()))
    draft.record(step, day, None)
    draft.file()
