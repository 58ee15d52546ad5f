"""`reread_memos`, on files that a worse reader took in."""

from dataclasses import replace
from decimal import Decimal
from io import StringIO

import pytest
from django.core.management import call_command

from adjustments.findings import errors_in
from adjustments.terms import KeyDates
from memos.models import Change, Memo
from memos.reading.files import read_file
from memos.store.rebuild import rebuild_indexes
from memos.store.records.rows import value_of
from memos.workflow import publishing
from memos.workflow.drafting.drafts import discard, save_draft, start_correction
from memos.workflow.drafting.review import review
from tests.reading.corpus import ROOT
from tests.reading.test_settlement import adjustment_text

pytestmark = pytest.mark.django_db
FILE = (ROOT / "examples/memos/dividend-strike-reduction.txt").read_bytes()


def reduced_by(memo, amount):
    series = (replace(one, strike_reduction=Decimal(amount), strikes=()) for one in memo.series)
    return replace(memo, series=tuple(series))


def taken_in(monkeypatch, misread=lambda memo: reduced_by(memo, "1.20"), data=FILE):
    reading = read_file(data)
    with monkeypatch.context() as then:
        worse = replace(reading, memo=misread(reading.memo), doubts=())
        then.setattr(publishing, "read_file", lambda *_: worse)
        return publishing.upload(data, "memo.txt", None)[0]


def publish(draft):
    publishing.publish(draft, None)
    return Memo.objects.get(pk=draft.pk)


def reread():
    call_command("reread_memos", stdout=(out := StringIO()))
    return out.getvalue()


def reduction(row):
    return value_of(Memo.objects.get(pk=row.pk)).series[0].strike_reduction


def test_a_changed_reading_becomes_a_correction_in_draft_and_nothing_is_published(monkeypatch):
    row = publish(taken_in(monkeypatch))
    changes = Change.objects.count()
    assert "1.20 → 1.24" in reread()
    draft = Memo.objects.drafts().get()
    assert (draft.corrects, reduction(draft), reduction(row)) == (
        row,
        Decimal("1.24"),
        Decimal("1.20"),
    )
    assert Change.objects.count() == changes
    rebuild_indexes()
    assert Memo.objects.get(pk=row.pk).source == publish(draft).source == "official"


def test_a_file_is_listed_once_even_if_its_draft_is_discarded(monkeypatch):
    publish(taken_in(monkeypatch))
    reread()
    discard(Memo.objects.drafts().get(), None)
    assert reread() == "Drafts to review: 0. Others to see to: 0.\n"


@pytest.mark.parametrize("misread", [lambda memo: memo, lambda memo: replace(memo, background="")])
def test_the_same_figures_make_no_draft(monkeypatch, misread):
    publish(taken_in(monkeypatch, misread))
    assert reread().startswith("Drafts to review: 0.")
    assert publishing.upload(FILE.replace(b"\n", b"\r\n"), "again.txt", None)[1] is False


def test_what_staff_have_already_put_right_makes_no_draft(monkeypatch):
    publish(save_draft(taken_in(monkeypatch), read_file(FILE).memo, None))
    assert reread().startswith("Drafts to review: 0.")


def test_a_figure_that_staff_changed_is_not_lost_in_silence(monkeypatch):
    draft = taken_in(monkeypatch)
    publish(save_draft(draft, reduced_by(value_of(draft), "1.30"), None))
    reread()
    [finding] = errors_in(review(Memo.objects.drafts().get()).findings)
    assert "from 1.20 to 1.30" in finding.message


def test_a_notice_that_the_reader_now_stops_is_listed(monkeypatch):
    text = (
        b"#90001\nDate: May 6, 2024\nSubject: Acme (ACME) - Circular\n\nStrikes will be halved.\n"
    )
    publish(taken_in(monkeypatch, lambda memo: memo, text))
    assert "speaks of changing a contract" in reread()
    assert Memo.objects.drafts().get().open_errors == 1


def test_an_untouched_draft_takes_the_new_reading(monkeypatch):
    draft = taken_in(monkeypatch)
    reread()
    assert (Memo.objects.count(), reduction(draft)) == (1, Decimal("1.24"))


def test_a_draft_in_hand_is_left_alone_and_listed_again(monkeypatch):
    draft = start_correction(publish(taken_in(monkeypatch)), None)
    assert "in hand" in reread()
    assert "in hand" in reread()
    assert (Memo.objects.drafts().get(), reduction(draft)) == (draft, Decimal("1.20"))


def test_a_delay_that_was_not_read_starts_a_correction_but_key_dates_do_not(monkeypatch):
    data = adjustment_text("OCC will delay settlement of the BRL component.").encode()

    def undelayed(memo):
        [series] = memo.series
        legs = tuple(replace(leg, delayed=None) for leg in series.legs)
        return replace(memo, series=(replace(series, legs=legs),))

    row = publish(taken_in(monkeypatch, undelayed, data))
    publish(taken_in(monkeypatch, lambda memo: replace(memo, key_dates=KeyDates())))
    assert read_file(FILE).memo.key_dates != KeyDates()
    assert "Series 1, leg 3, delayed: No → Yes" in reread()
    assert Memo.objects.drafts().get().corrects == row
