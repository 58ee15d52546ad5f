from io import StringIO

import pytest
from django.core.management import CommandError, call_command
from django.db.models import Value
from django.db.models.functions import Replace

from memos.models import DeliverableLeg, LogEntry, Memo, Mention, Original, SymbolStep
from tests.support.actions import published_file, terms_on


@pytest.fixture(autouse=True)
def memo(db):
    return published_file("noble-adjustment")


def faults():
    out = StringIO()
    with pytest.raises(CommandError, match="only a backup can mend"):
        call_command("verify", stdout=out)
    return out.getvalue()


def test_a_sound_site_passes(capsys):
    call_command("verify")
    assert "Everything derived was right" in capsys.readouterr().out


def test_an_altered_document_is_named_and_not_spread(memo):
    before = terms_on("CVX1", "2020-10-06")
    Memo.objects.update(document=Replace("document", Value('"0.91"'), Value('"0.19"')))
    assert f"Memo {memo.ref}, version 1: the document does not match" in faults()
    assert terms_on("CVX1", "2020-10-06") == before


def test_an_altered_row_is_shown_beside_the_published_figure():
    DeliverableLeg.objects.filter(kind="cash_in_lieu").update(quantity="0.19")
    assert "leg 2, quantity was published as 0.91, but its row has 0.19" in faults()


def test_a_row_that_cannot_be_read_is_named():
    Memo.objects.update(kinds=["no such kind"])
    assert "its rows cannot be read" in faults()


def test_an_altered_original_is_named():
    Original.objects.update(content=b"other bytes")
    assert "noble-adjustment.txt does not match its hash" in faults()


def test_what_is_derived_is_rebuilt_reported_and_logged(capsys):
    before = terms_on("CVX1", "2020-10-06")
    SymbolStep.objects.filter(symbol="CVX1").delete()
    Mention.objects.first().delete()
    call_command("verify")
    assert "mentions: 1, timeline steps: 1" in capsys.readouterr().out
    assert terms_on("CVX1", "2020-10-06") == before
    assert "timeline steps: 1" in LogEntry.objects.get(action="rebuilt").note
