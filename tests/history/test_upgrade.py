"""A site of format 1, which had no directives, gets today's answers."""

import json

from memos.backups.verify import altered_documents, altered_rows
from memos.desk.panels import panels
from memos.models import ChangedAnswer, Memo, Upgrade
from memos.store.rebuild import rebuild_derived
from memos.store.records.documents import dumps, sha256
from memos.store.upgrading import finish_upgrades
from memos.workflow.amending.deciding import mark_seen
from memos.workflow.publishing import withdraw
from tests.history.test_chains import CHAINS
from tests.support.actions import published_file, terms_on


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
