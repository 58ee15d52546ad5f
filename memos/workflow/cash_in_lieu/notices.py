"""Finalizing cash in lieu or an estimate: staff record it, and a worker publishes the notice."""

import datetime as dt
from collections.abc import Iterable, Mapping
from decimal import Decimal
from functools import partial

from adjustments import terms
from adjustments.differences import differences
from adjustments.estimates import amount_entered
from adjustments.formats import for_digest
from adjustments.money import plain
from adjustments.pricing import holdings
from adjustments.serial import memo_json, scalar
from adjustments.symbols import base_root, plain_ticker, respelt
from memos import outbox
from memos.models import Finalization, Job, Memo, SiteSettings
from memos.store.database.lock import writing
from memos.store.records.documents import dumps, sha256
from memos.workflow.audit_log import log
from memos.workflow.cash_in_lieu.finding import WhichFraction
from memos.workflow.cash_in_lieu.notice_text import write_notice
from memos.workflow.cash_in_lieu.price_checks import price_slips, to_confirm
from memos.workflow.drafting.drafts import create_draft
from memos.workflow.effects import Effect, NotAsShown, rehearse
from memos.workflow.errors import ActionRefused
from memos.workflow.permissions import Actor, may, require
from memos.workflow.publishing import publish
from memos.workflow.staff_notifications import tell_approvers, tell_author


class OddPrice(ActionRefused):
    """A price that looks wrong. It can still go through, on a confirmation."""


def figures_digest(notice: terms.Memo) -> str:
    """A digest of a notice's figures, so that what is published is what was confirmed."""
    data = for_digest(memo_json(notice))
    return sha256(dumps([data["series"], data["cash_in_lieu"]]))


def _as_text(prices: Mapping[str, Decimal]) -> dict[str, str]:
    return {ticker: plain(price) for ticker, price in prices.items()}


def _as_figures(prices: Mapping[str, str]) -> dict[str, Decimal]:
    return {ticker: Decimal(price) for ticker, price in prices.items()}


def notice_of(row: Finalization) -> terms.Memo:
    prices, examples = _as_figures(row.prices), _as_figures(row.example_prices)
    write = partial(write_notice, row.root, prices, row.date, examples, row.corrects, row.cash)
    try:
        return write()
    except WhichFraction:
        return write(row.settles)


def effect_of(notice: terms.Memo, warnings: Iterable[str] = ()) -> Effect:
    return rehearse(partial(_publish, notice, Finalization()), warnings)


def digest_of(notice: terms.Memo, effect: Effect) -> str:
    """A digest of all that a preview shows."""
    return sha256(figures_digest(notice) + effect.digest)


def finalize(
    root: str,
    prices: Mapping[str, Decimal],
    day: dt.date,
    user: Actor,
    *,
    example_prices: Mapping[str, Decimal] | None = None,
    corrects: Memo | None = None,
    shown: str | None = None,
    confirmation: str = "",
    cash: Decimal | None = None,
    memo: str | None = None,
) -> Finalization:
    """Record the prices. Doing so again with the same figures returns the same record.

    `cash` is what the estimated cash of one contract came to. With it, `prices` may be empty.
    `corrects` is an earlier notice with a wrong price, and `shown` the digest of the preview.
    An odd price is refused without a `confirmation`, which says how it is known to be right.
    `memo` names the event whose fraction is meant, where two of one ticker are pending.
    """
    require(user, "add_finalization")
    root = base_root(plain_ticker(root))
    with writing():
        if same := _already_entered(root, prices, cash, day, corrects, memo):
            return same
        if corrects and not _correctable(corrects, root):
            raise ActionRefused(f"{corrects.ref} is not the notice that stands for {root}.")
        notice = write_notice(root, prices, day, example_prices, corrects, cash, memo)
        fixed = [line.ticker for line in notice.cash_in_lieu.prices] if notice.cash_in_lieu else []
        prices = respelt(prices, fixed)
        example_prices = respelt(example_prices or {}, holdings(notice.series[0])[0])
        findings = price_slips(notice, example_prices)
        warnings = [each.message for each in findings]
        _confirm(notice, warnings, shown)
        if (errors := to_confirm(findings, shown is not None)) and not confirmation.strip():
            raise OddPrice(" ".join(each.message for each in errors), errors)
        row = Finalization.objects.create(
            root=root,
            settles=memo or notice.settles or "",
            date=day,
            prices=_as_text(prices),
            cash=amount_entered(notice),
            example_prices=_as_text(example_prices),
            shown_sha256=figures_digest(notice),
            warnings=warnings,
            confirmation=confirmation.strip() if errors else "",
            corrects=corrects,
            entered_by=user,
        )
        _log_entry(row, user)
        if may(user, "approve_finalization") and not SiteSettings.load().two_person_rule:
            _queue(row, user)
        else:
            tell_approvers("approve_finalization", user, f"entered a price for {row}.", row)
    return row


def _already_entered(
    root: str,
    prices: Mapping[str, Decimal],
    cash: Decimal | None,
    day: dt.date,
    corrects: Memo | None,
    memo: str | None,
) -> Finalization | None:
    """The record that these figures repeat, if any. Refuses them while others await a notice."""
    # A fraction and an estimate may each have a notice that stands.
    latest = [*Finalization.objects.filter(root=root, cancelled=False).order_by("-pk")[:2]]
    for row in latest:
        current = row == latest[0] or not (row.latest_notice and row.latest_notice.replaced_by)
        if current and memo in (None, row.settles) and _repeats(row, prices, cash, day, corrects):
            return row
    if latest and latest[0].notice is None:
        status = latest[0].status
        raise ActionRefused(f"Other figures for {root} are already {status}. Cancel those first.")
    return None


def _log_entry(row: Finalization, user: Actor) -> None:
    entered = {"price": row.prices, "cash": scalar(row.cash), "date": row.date.isoformat()}
    log(user, "entered a price", row, changes=differences({}, entered), note=" ".join(row.warnings))
    if row.confirmation:
        log(user, "confirmed an odd price", row, note=row.confirmation)


def _confirm(notice: terms.Memo, warnings: list[str], shown: str | None) -> None:
    if shown in (None, figures_digest(notice)):
        return
    if shown != digest_of(notice, effect_of(notice, warnings)):
        raise NotAsShown("The figures differ from those in your preview. Look at them again.")


def _repeats(
    row: Finalization,
    prices: Mapping[str, Decimal],
    cash: Decimal | None,
    day: dt.date,
    corrects: Memo | None,
) -> bool:
    stands = row.notice is None or Memo.objects.published().with_ref(row.notice.ref).exists()
    typed = {(plain_ticker(ticker), price) for ticker, price in prices.items()}
    kept = {(plain_ticker(ticker), price) for ticker, price in _as_figures(row.prices).items()}
    same = (kept, row.cash, row.date) == (typed, cash, day)
    return stands and same and corrects in (None, row.corrects)


def _correctable(notice: Memo, root: str) -> bool:
    published = Memo.objects.published()
    replaced = published.filter(mentions__role="supersedes", mentions__key=notice.ref).exists()
    current = published.filter(pk=notice.pk, generated=True).exists()
    return current and not replaced and root in map(base_root, notice.symbols)


def _queue(row: Finalization, user: Actor) -> None:
    row.approved_by = user
    row.job = outbox.enqueue("notice", row.pk, finalization_id=row.pk)
    row.save()


def approve_finalization(
    finalization: Finalization, user: Actor, shown: str | None = None
) -> Finalization:
    require(user, "approve_finalization")
    with writing():
        row = Finalization.objects.get(pk=finalization.pk)
        if row.cancelled:
            raise ActionRefused("These figures were cancelled.")
        if row.job is None:
            if user in (None, row.entered_by) and SiteSettings.load().two_person_rule:
                raise ActionRefused(
                    "The two-person rule is on: someone else must approve your price."
                )
            if shown is not None:
                _confirm(notice_of(row), row.warnings, shown)
            _queue(row, user)
            log(user, "approved a price", row)
            tell_author(row.entered_by, user, f"approved your price for {row}.", row)
    return row


def cancel_finalization(finalization: Finalization, user: Actor, reason: str = "") -> None:
    require(user, "add_finalization")
    with writing():
        if not Finalization.objects.filter(pk=finalization.pk, notice=None).update(cancelled=True):
            raise ActionRefused("The notice is already published. Correct it, or take it back.")
        Job.objects.filter(pk=finalization.job_id or 0).update(state=Job.State.DONE)
        log(user, "cancelled a price", finalization, note=reason)
        said = f"sent your price for {finalization} back. {reason}".strip()
        tell_author(finalization.entered_by, user, said, finalization)


def _publish(notice: terms.Memo, row: Finalization) -> Memo:
    draft = create_draft(notice, None, origin=Memo.Origin.FINALIZATION)
    return publish(draft, None, finalization=row)


@outbox.handler("notice", does="Write a notice", queue="notices", lease=15)
def publish_notice(finalization_id: int) -> None:
    try:
        with writing():
            row = Finalization.objects.get(pk=finalization_id)
            if row.cancelled or row.notice_id:
                return
            notice = notice_of(row)
            if figures_digest(notice) != row.shown_sha256:
                raise ActionRefused(
                    "The terms changed after the price was entered. Enter it again."
                )
            row.notice = _publish(notice, row)
            row.save(update_fields=["notice"])
    except ActionRefused as refusal:
        reasons = [str(refusal), *(finding.message for finding in refusal.findings)]
        raise outbox.GiveUp(" ".join(reasons)) from refusal
