"""Staff act at random on the made-up chains. The public API is the judge."""

import datetime as dt
import random
from dataclasses import replace
from decimal import Decimal
from itertools import count

import pytest
from django.db import transaction
from django.utils import timezone

from adjustments.history.cautions import cautions_json
from adjustments.history.queries.answer import answer, answer_json
from adjustments.history.queries.lineage import gaps_on
from memos.alerts.models import Subscriber
from memos.models import Change, Finalization, Job, LogEntry, Memo, SymbolStep
from memos.store.history.timelines import timelines
from memos.store.queries.pending import all_pending
from memos.store.rebuild import rebuild_derived
from memos.store.records.rows import value_of
from memos.workflow import publishing
from memos.workflow.amending import actions
from memos.workflow.amending.approvals import effect_of, perform
from memos.workflow.cash_in_lieu import notices
from memos.workflow.cash_in_lieu.notice_text import write_notice
from memos.workflow.drafting import drafts
from memos.workflow.errors import ActionRefused
from tests.history.test_chains import CHAINS
from tests.support.actions import run_jobs, uploaded

SEEDS = (0, 1, 2, 55, 79)


class Desk:
    """Each move gives the effect that it showed, and how to undo it."""

    def __init__(self, seed):
        self.chance, self.numbers = random.Random(seed), count(500_000)
        chain = self.chance.choice([each for each in CHAINS if len([*each.glob("*.txt")]) > 2])
        self.waiting = [uploaded(path) for path in sorted(chain.glob("*.txt"))]
        self.chance.shuffle(self.waiting)
        values = [*map(value_of, self.waiting)]
        self.symbols = sorted({root for each in values for root in each.roots})
        days = {one.effective_date or each.date for each in values for one in each.series}
        days |= {each.date for each in values}
        self.days = sorted({day + dt.timedelta(n) for day in days for n in (-1, 0, 1, 70)})

    def act(self, act):
        effect = effect_of(act)
        return effect, perform(act, "A slip", None, effect.digest)

    def go_public(self, draft):
        effect = publishing.effect_of(draft)
        return effect, publishing.publish(draft, None, shown=effect.digest)

    def any_memo(self, **which):
        rows = [*Memo.objects.published().filter(**which).order_by("pk")]
        if not rows:
            raise ActionRefused("There is none.")
        return self.chance.choice(rows)

    def publish(self):
        if not self.waiting:
            raise ActionRefused("There is none.")
        effect, row = self.go_public(self.waiting.pop())
        return effect, actions.Withdraw(row.pk, bring_back=True)

    def correct(self):
        row = self.any_memo(generated=False)
        value = value_of(row)
        later = tuple(replace(one, accelerated_to=None, legs=one.legs[:1]) for one in value.series)
        value = replace(value, series=tuple(replace(one, formula="", example="") for one in later))
        draft = drafts.save_draft(drafts.start_correction(row, None), value, None)
        return self.go_public(draft)[0], actions.Restore(row.pk)

    def withdraw(self):
        row = self.any_memo()
        return self.act(actions.Withdraw(row.pk))[0], actions.Reinstate(row.pk)

    def renumber(self):
        row = self.any_memo(generated=False)
        effect, made = self.act(actions.Renumber(row.pk, next(self.numbers)))
        return effect, actions.Renumber(made.pk, row.number)

    def retire(self):
        day = self.chance.choice(self.days).isoformat()
        effect, row = self.act(actions.Retire(self.chance.choice(self.symbols), day))
        return effect, actions.Unretire(row.pk)

    def finalize(self):
        for each in all_pending(timezone.localdate()):
            prices = {leg.ticker: Decimal(20) for leg in each.series[0].fractions}
            day = each.series[0].effective_date + dt.timedelta(5)
            effect = notices.effect_of(write_notice(each.root, prices, day))
            row = notices.finalize(each.root, prices, day, None, confirmation="Made up")
            run_jobs()
            return effect, actions.Withdraw(Finalization.objects.get(pk=row.pk).notice_id)
        raise ActionRefused("There is none.")

    def answers(self, known_at=None):
        timeline_of = timelines(known_at)

        def said(symbol, day):
            if found := answer(timeline_of, symbol, day):
                return answer_json(found)
            return {"cautions": cautions_json(gaps_on(timeline_of, symbol, day))}

        return {(symbol, day): said(symbol, day) for symbol in self.symbols for day in self.days}

    def moves(self):
        others = [self.correct, self.withdraw, self.renumber, self.retire, self.finalize]
        for move in [self.publish] * 2 + self.chance.sample([self.publish] * 3 + others, 8):
            before = self.answers()
            try:
                with transaction.atomic():
                    effect, undo = move()
            except ActionRefused:
                continue
            yield before, effect, undo


def on_the_day(found):
    """What an answer says of its own day. An effect leaves out that a root has probably expired."""
    doubts = [each for each in found["cautions"] if each["code"] != "probably_expired"]
    if found.get("status") in (None, "upcoming", "superseded"):
        return doubts
    return doubts, *(found[key] for key in ("status", "successor", "memo", "terms"))


@pytest.mark.parametrize("seed", SEEDS)
def test_the_effect_shown_is_made_an_undo_takes_it_back_and_the_past_stays(db, in_2025, seed):
    desk, past, moved = Desk(seed), [], 0
    for before, effect, undo in desk.moves():
        after = desk.answers()
        past.append((timezone.now(), after))
        changed = {key for key in after if on_the_day(before[key]) != on_the_day(after[key])}
        shown = {
            (shift.symbol, day)
            for shift in effect.shifts
            for span in shift.spans
            for day in desk.days
            if span.first and span.first <= day <= span.last and shift.symbol in desk.symbols
        }
        assert shown == changed, undo
        moved += bool(changed)
        keep = desk.chance.random() < 0.3 and not isinstance(undo, actions.Withdraw)
        with transaction.atomic():
            desk.act(undo)
            assert desk.answers() == before, undo
            transaction.set_rollback(not keep)
    assert moved > 1
    for moment, then in past[::2]:
        assert desk.answers(moment) == then
    assert not any(rebuild_derived().values())


def test_a_rehearsal_leaves_nothing_behind(noble, django_capture_on_commit_callbacks):
    Subscriber.objects.create(email="member@example.com")
    tables = (Memo, Change, Job, LogEntry, SymbolStep)
    before = [[*table.objects.order_by("pk").values()] for table in tables]
    with django_capture_on_commit_callbacks() as at_commit:
        assert effect_of(actions.Withdraw(noble.pk)).readers == 1
    assert ([[*table.objects.order_by("pk").values()] for table in tables], at_commit) == (
        before,
        [],
    )
