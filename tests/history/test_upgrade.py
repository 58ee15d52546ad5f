"""A site of an earlier release gets today's answers, and lists those that changed."""

import json

import pytest
from django.core.management import call_command

from memos.backups.verify import altered_documents, altered_rows
from memos.desk.panels import panels
from memos.models import ChangedAnswer, Memo, SymbolStep, Upgrade
from memos.store.rebuild import rebuild_derived
from memos.store.records.documents import dumps, sha256
from memos.store.upgrading import finish_upgrades
from memos.workflow.amending.deciding import mark_seen
from memos.workflow.publishing import withdraw
from tests.history.test_chains import CHAINS
from tests.support.actions import published_file, terms_on
from tests.support.members import adjusted


def as_format_1():
    for row in Memo.objects.all():
        data = json.loads(row.document)
        del data["directives"]
        row.document, row.directives = dumps(data), "[]"
        row.sha256 = sha256(row.document)
        row.save()
    rebuild_derived()
    Upgrade.objects.create(name="history")


def on_the_desk():
    [panel] = [each for each in panels() if "upgrade" in each.title]
    return [item.label for item in panel.items]


def test_verify_finishes_an_upgrade_and_so_keeps_its_list(db, capsys):
    [folder] = [each for each in CHAINS if each.name == "expiry-list-and-reused-ticker"]
    for path in folder.glob("*.txt"):
        published_file(path)
    as_format_1()
    # As an earlier release might have worked it out.
    SymbolStep.objects.filter(symbol="CVSL1").delete()
    call_command("verify")
    assert "Finished an upgrade" in capsys.readouterr().out
    assert not finish_upgrades()
    assert on_the_desk() == ["BRMF", "CVSL1"]
    assert ChangedAnswer.objects.get(symbol="CVSL1").before == ""


def test_answers_are_rebuilt_and_listed_and_documents_are_untouched(client):
    [folder] = [each for each in CHAINS if each.name == "expiry-list-and-reused-ticker"]
    for path in folder.glob("*.txt"):
        published_file(path)
    as_format_1()
    stored = dict(Memo.objects.values_list("pk", "document"))
    assert terms_on("BRMF", "2019-03-19")["status"] == "in_force"

    finish_upgrades()
    finish_upgrades()
    assert terms_on("BRMF", "2019-03-19")["status"] == "ended"
    assert dict(Memo.objects.values_list("pk", "document")) == stored
    assert [*altered_documents(), *altered_rows()] == []
    assert not any(rebuild_derived().values())
    assert client.get("/api/v1/memos/73104/").json()["directives"][0]["date"] == "2019-03-15"
    assert on_the_desk() == ["BRMF", "CVSL1"]
    changed = ChangedAnswer.objects.get(symbol="BRMF")
    assert "2019-03-16: Contracts have expired early." in changed.after

    mark_seen([changed.pk], None)
    assert on_the_desk() == ["CVSL1"]
    withdraw(Memo.objects.get(number=73104), "Mistaken", None)
    assert terms_on("BRMF", "2019-03-19")["status"] == "in_force"


FLEX_LIST = """#70410
Date: June 14, 2021
Subject: Tarn Index - Flex Position Consolidation
Option Symbol: 4TRN
Effective Date: 06/15/2021
The series below moves to TRNW.
Name Old Symbol New Symbol Series
Tarn Index 4TRN TRNW C 07/16/2021 410
"""


def test_a_flex_list_that_was_taken_for_a_notice_moves_its_series(client, tmp_path):
    (path := tmp_path / "memo.txt").write_text(FLEX_LIST)
    row = published_file(path)
    row.document, row.directives = dumps(json.loads(row.document) | {"directives": []}), "[]"
    row.sha256 = sha256(row.document)
    row.save()
    rebuild_derived()
    Upgrade.objects.create(name="series moves")
    address = "/api/v1/contracts/4TRN210716C00410000/?as_of=2021-06-15"
    assert not client.get(address).json().get("becomes")

    finish_upgrades()
    assert client.get(address).json()["becomes"] == "TRNW  210716C00410000"
    assert Memo.objects.get().document == row.document
    assert on_the_desk() == ["4TRN"]
    assert "1 series of 4TRN moves to TRNW" in ChangedAnswer.objects.get().after


@pytest.mark.parametrize(("code", "listed"), [("assumed", True), ("not_followed_up", False)])
def test_a_caution_that_has_gone_is_listed_and_one_that_is_reworded_is_not(code, listed):
    adjusted(10, "ABC>ABC1", "50 XYZ", "2021-06-01")
    adjusted(20, "XYZ>XYZ1", "150 XYZ", "2021-09-01")
    [row] = SymbolStep.objects.filter(symbol="ABC1")
    data = json.loads(row.data)
    [missed] = [each for each in data["cautions"] if each[0] == "not_followed_up"]
    data["cautions"].append([code, "As it was once put.", *missed[2:]])
    row.data = dumps(data)
    row.save()
    Upgrade.objects.create(name="cautions")

    finish_upgrades()
    was = ChangedAnswer.objects.filter(symbol="ABC1").values_list("before", flat=True)
    assert [*was] == ["2021-09-01: Caution: As it was once put."] * listed
