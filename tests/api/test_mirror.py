"""The program in docs/api.md, as it stands there, against the export."""

import io
import json
import random
import re
from contextlib import suppress
from dataclasses import replace

import pytest

from adjustments.calendar import DAY
from benchmarks.market.model.lives import simulate
from memos.models import Change, Memo
from memos.store.records.rows import value_of
from memos.workflow.amending.retiring import retire
from memos.workflow.daily_files import reprieve, set_aside
from memos.workflow.drafting.drafts import save_draft, start_correction
from memos.workflow.errors import ActionRefused
from memos.workflow.publishing import publish, upload, withdraw
from tests.support import ROOT
from tests.support.actions import finalized, published, published_file
from tests.support.members import adjusted, body
from tests.support.reports import listed, reported
from tests.support.values import day, memo, series


@pytest.fixture
def in_step(client, monkeypatch):
    """Updates the mirror for a day, and holds it against that day's export."""
    monkeypatch.setattr("memos.api.events.EVENTS_A_PAGE", 3)
    section = (ROOT / "docs" / "api.md").read_text().split("## Keeping a mirror")[1]
    exec(re.search(r"```python\n(.*?)```", section, re.S)[1], program := {})
    program["urlopen"] = lambda url: io.BytesIO(client.get(url).content)

    def check(today):
        program["update"](program["mirror"], str(today))
        lines = body(client.get(f"/api/v1/export/terms.jsonl?as_of={today}")).splitlines()
        exported = {record.pop("symbol"): record for record in map(json.loads, lines)}
        for record in exported.values():
            del record["as_of"]
        assert program["mirror"]["terms"] == exported, today
        return exported

    return check


def put_off_a_day(row):
    draft = start_correction(row, None)
    value = value_of(draft)
    later = (
        replace(each, effective_date=each.effective_date + DAY, symbol_date=each.symbol_date + DAY)
        for each in value.series
        if each.effective_date and each.symbol_date
    )
    publish(save_draft(draft, replace(value, series=tuple(later)), None), None)


@pytest.mark.parametrize("seed", [98, 128])
def test_it_equals_the_export_as_memos_arrive_and_are_corrected_and_withdrawn(in_step, seed):
    chance, today = random.Random(seed), day("2000-01-03")
    for paper in sorted(simulate(seed, 2).papers, key=lambda each: each.number):
        draft, _ = upload(paper.text.encode(), "memo.txt", None)
        in_step(today := max(today, draft.date))
        with suppress(ActionRefused):
            publish(draft, None)
        recent = list(Memo.objects.published().order_by("-pk")[:5])
        with suppress(ActionRefused):
            if chance.random() < 0.1:
                withdraw(chance.choice(recent), "Wrong.", None)
            elif chance.random() < 0.15:
                put_off_a_day(chance.choice(recent))
        in_step(today := today + chance.choice([0, 0, 1, 2]) * DAY)
    for _ in range(8):
        held = in_step(today := today + 700 * DAY)
    assert any(each["cautions"] for each in held.values())
    assert {*Change.objects.values_list("action", flat=True)} >= {"corrected", "withdrawn"}


def test_it_follows_daily_files_retirements_and_questions(in_step):
    published_file("noble-adjustment")
    adjusted(1, "A>A1", "5 A", "2020-10-05")
    for number in (2, 3):
        published(
            memo(number, f"2020-10-0{number + 4}", series("A1", f"{number} A"), anticipated=True)
        )
    in_step("2020-10-06")
    report = reported("2020-10-07", CVX1="12 CVX")
    assert in_step("2020-10-07")["CVX1"]["cautions"][0]["code"] == "report_differs"
    set_aside(report, "Damaged.", None)
    assert in_step("2020-10-08")["CVX1"]["cautions"] == []
    listed("2020-10-09", "CVX1")
    assert "A1" not in in_step("2020-10-09")
    reprieve("A1", day("2020-10-09"), "It still trades.", None)
    assert "A1" in in_step("2020-10-09")
    finalized()
    retire("CVX1", day("2020-10-20"), "Nothing is open.", None)
    assert in_step("2020-10-14")["CVX1"]["terms"]["legs"][1]["delayed"] is True
    assert in_step("2020-10-15")["CVX1"]["terms"]["legs"][1]["delayed"] is False
    assert "CVX1" not in in_step("2020-10-20")
