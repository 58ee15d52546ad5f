"""A change in plain words, the same in a feed, a webhook and a mail."""

import datetime as dt
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from django.conf import settings
from django.db.models import Q, QuerySet

from adjustments import terms
from adjustments.calendar import long_date
from adjustments.describe import (
    contract_changes,
    deliverable_text,
    directive_text,
    legs_settle_text,
    listed,
)
from adjustments.differences import differences
from adjustments.estimates import fixes_estimate
from adjustments.history.cautions import in_words
from adjustments.history.flex_moves import overtaken_lists
from adjustments.history.queries.revisions import Revision, revisions_between, revisions_by
from adjustments.history.steps import Step, TimelineOf
from adjustments.history.symbol_events.derive import events_in
from adjustments.history.symbol_events.event import MAIN_TYPES
from adjustments.history.symbol_events.grouping import grouped
from adjustments.lapsing import formula_over_time
from adjustments.money import dollars, plain
from adjustments.serial import document_json
from adjustments.series_moves import other_directives, series_moves
from adjustments.settlement.owed import what_is_owed
from adjustments.settlement.rules import is_delayed
from adjustments.twins import group_twins
from memos.alerts.headlines import headline, label_of, revision_text
from memos.models import Change, Memo, SiteSettings, SymbolStep
from memos.rendering import memo_url, symbol_url
from memos.store.history.timelines import Timelines, parse_step
from memos.store.records.documents import roots_of

MOST_DIFFERENCES, MOST_STANDING = 10, 5
_UNPRINTABLE = re.compile(r"[\x00-\x1f\x7f-\x9f\ufffe\uffff]")


@dataclass(frozen=True)
class News:
    title: str
    url: str
    paragraphs: list[str]
    label: str = ""


@dataclass(frozen=True)
class _Context:
    """What is fetched once for a batch of changes."""

    doubts: Sequence[Step]
    timeline_of: TimelineOf
    notice_line: str


def one_line(text: str) -> str:
    """Safe for a mail header, XML and iCalendar, which each forbid some control characters."""
    return " ".join(_UNPRINTABLE.sub(" ", text).split())


def changes() -> QuerySet[Change]:
    return Change.objects.select_related("memo__corrects", "retirement", "decision").order_by("pk")


def _doubts_about(memos: Sequence[terms.Memo]) -> list[Step]:
    """The steps of these memos' roots that are superseded or in dispute."""
    rows = SymbolStep.objects.filter(
        Q(disputed=True) | Q(action="superseded"),
        symbol__in={root for memo in memos for root in roots_of(memo)},
    )
    return [parse_step(data) for data in rows.order_by("pk").values_list("data", flat=True)]


def news_of(found: Sequence[Change]) -> list[News]:
    values = {each.pk: each.memo.as_published() for each in found if each.memo}
    doubts = _doubts_about(list(values.values()))
    settled = {root for memo in values.values() if memo.cash_in_lieu for root in memo.roots}
    named = (root for memo in values.values() for root in memo.roots)
    timeline_of = Timelines([*named, *(root for each in found for root in each.symbols or ())])
    timeline_of.load_sources(settled)
    notices = any(memo.generated for memo in values.values())
    context = _Context(doubts, timeline_of, SiteSettings.load().notice_line if notices else "")
    return [
        _about_memo(each, each.memo, values[each.pk], context) if each.memo else _about_root(each)
        for each in found
    ]


def _about_root(change: Change) -> News:
    row = change.retirement
    assert row, "A change without a memo has a retirement."
    text = f"Staff recorded that {row.symbol} has no open contracts from {long_date(row.date)}"
    undone = change.action == Change.Action.REINSTATED
    text += f", and have now undone that. {row.undone_because}" if undone else f": {row.reason}"
    url = settings.SITE_URL + symbol_url(row.symbol)
    return News(f"{row.symbol} is {change.action}", url, [one_line(text)])


def _about_memo(change: Change, row: Memo, memo: terms.Memo, context: _Context) -> News:
    paragraphs = [f"{'Notice' if memo.generated else 'Memo'} {memo.ref}"]
    paragraphs[0] += f" of {long_date(memo.date)}." if memo.date else "."
    revisions: list[Revision] = []
    paragraphs += [f"Staff have settled a doubt. {change.decision}."] if change.decision else []
    paragraphs += (
        [f"{undo.capitalize()} by staff: {row.undo_reason}"] if (undo := change.undo) else []
    )
    paragraphs += _cautions(row, memo, context.doubts)
    if row.state == Memo.State.PUBLISHED:
        roots = memo.roots.union(change.symbols or ())
        revisions = revisions_by(context.timeline_of, memo, roots)
        paragraphs += map(revision_text, revisions)
        if row.corrects and not change.decision:
            revisions = revisions_between(earlier := row.corrects.as_published(), memo)
            paragraphs += _corrections(earlier, memo)
        # What is owed comes first, unless there is a reason not to pay it.
        owed = what_is_owed(context.timeline_of, memo)
        doubted = any(_against(memo, context.doubts))
        paragraphs = [*paragraphs, *owed] if doubted else [*owed, *paragraphs]
        paragraphs += overtaken_lists(context.timeline_of, memo)
        paragraphs += _contents(memo)
        paragraphs += [context.notice_line] if memo.generated and context.notice_line else []
    if change.action == Change.Action.WITHDRAWN:
        paragraphs += _what_stands(context.timeline_of, memo, change.changed_symbols)
    label, url = label_of(change, row, memo, revisions), settings.SITE_URL + memo_url(memo.ref)
    title = one_line(headline(label, memo, revisions))
    return News(title, url, [one_line(each) for each in paragraphs], label)


def _what_stands(timeline_of: TimelineOf, withdrawn: terms.Memo, symbols: list[str]) -> list[str]:
    """Withdrawing a call-off or an update brings back what it had undone."""
    events = (each for symbol in symbols for each in events_in(timeline_of(symbol)))
    firm = (each for each in events if each.certainty == "firm" and each.type in MAIN_TYPES)
    groups = grouped(each for each in firm if each.date >= (withdrawn.date or dt.date.min))
    return [
        f"What stands without it: {each.symbols}, on {long_date(each.first.date)}. "
        f"{each.first.summary} {in_words(each.cautions)}"
        for each in groups[:MOST_STANDING]
    ]


def _cautions(row: Memo, memo: terms.Memo, doubts: Sequence[Step]) -> list[str]:
    """What is known now against the memo's figures. An alert may go out long after its change."""
    if row.state == Memo.State.WITHDRAWN or row.renumbered_to:
        return [f"Withdrawn. Do not rely on its terms. The reason given: {row.withdrawn_because}"]
    if row.state == Memo.State.REPLACED:
        return ["This version has since been corrected. Follow the link for the current one."]
    found = [*_against(memo, doubts)]
    if row.document_data()["overruled"]:
        found.append("Staff published this despite a failed check. Its page gives the reason.")
    if row.source == Memo.Source.EDITED:
        found.append("Staff changed a figure from the file. Its page says which.")
    if memo.anticipated:
        found.append("Anticipated: these terms are only proposed.")
    if memo.generated:
        figure = "an amount" if fixes_estimate(memo) else "a price"
        found.append(f"Generated by this site from {figure} that its staff entered.")
    return list(dict.fromkeys(found))


def _against(memo: terms.Memo, doubts: Sequence[Step]) -> Iterator[str]:
    for step in doubts:
        refs = [step.memo or "", *step.others]
        if step.disputed and memo.ref in refs:
            yield f"In dispute: memos {listed(refs)} disagree. Check before relying on it."
        elif step.memo == memo.ref:
            fate = "Called off" if step.called_off else "Superseded"
            yield f"{fate} by memo {listed(step.others)}."


def _contents(memo: terms.Memo) -> Iterator[str]:
    if fixes_estimate(memo):
        yield "Cash that was only estimated is now fixed."
    if memo.cash_in_lieu:
        yield from _cash(memo.cash_in_lieu)
    for group in group_twins(memo.stated_series):
        yield _terms_text(group, memo)
        if any(leg.via or is_delayed(leg, group[0]) for leg in group[0].legs):
            yield f"Settlement: {legs_settle_text(group[0])}."
    yield from map(directive_text, other_directives(memo))
    yield from (move.text for move in series_moves(memo))


def _corrections(before: terms.Memo, after: terms.Memo) -> Iterator[str]:
    found = differences(document_json(before), document_json(after))
    for each in found[:MOST_DIFFERENCES]:
        if each.path == "background":
            yield "The background text changed."
        else:
            yield f"{each.label}: was {each.was or 'not set'}, now {each.now or 'not set'}."
    if more := found[MOST_DIFFERENCES:]:
        yield f"Further corrections, listed on the memo's page: {len(more)}."


def _cash(cash: terms.CashInLieu) -> Iterator[str]:
    for line in cash.prices:
        if line.amount is not None:
            share = "" if line.fraction is None else f"{plain(line.fraction)} "
            price = "" if line.price is None else f", at {dollars(line.price)} a share"
            fee = f" less a {dollars(line.fee)} fee" if line.fee else ""
            amount = f"{dollars(line.amount)} a contract"
            yield f"Cash in lieu of {share}{line.ticker} is fixed at {amount}{price}{fee}."


def _terms_text(group: Sequence[terms.Series], memo: terms.Memo) -> str:
    """The terms of a root and its twins, in words."""
    first = group[0]
    when = f"from {long_date(first.effective_date)}" if first.effective_date else "date not yet set"
    verb = "would deliver" if memo.anticipated else "delivers"
    clauses = [f"one contract {verb} {deliverable_text(first)}", *contract_changes(first)]
    moves = listed(" → ".join(series.roots) for series in group)
    text = f"{moves}, {when}: {'; '.join(clauses)}."
    if first.symbol_date and first.symbol_date != first.effective_date:
        text += f" The new symbol applies from {long_date(first.symbol_date)}."
    if first.accelerated_to:
        text += f" Expiry is brought forward to {long_date(first.accelerated_to)}."
    if first.legs and first.multiplier:
        text += f" Underlying price: {formula_over_time(first)}."
    return text
