"""Publishing many drafts at once, without keeping other writers out."""

from dataclasses import replace
from functools import partial

import pytest
from django.db import connection

from memos.alerts.models import Subscriber
from memos.models import Memo
from memos.store.records.rows import value_of
from memos.workflow import publishing, selected_drafts
from memos.workflow.drafting.drafts import save_draft
from memos.workflow.effects import rehearse
from tests.history.test_chains import CHAINS
from tests.support.actions import drafted, published_file, uploaded
from tests.support.forms import submit

URL = "/admin/memos/memo/"


def preview(client, drafts):
    chosen = [each.pk for each in drafts]
    return client.post(URL, {"action": "publish_selected", "_selected_action": chosen})


def unrelated():
    return [uploaded(name) for name in ("noble-adjustment", "whole-split-glued-text")]


def test_no_transaction_spans_two_unrelated_drafts(admin_client, monkeypatch):
    transactions, real = [], publishing.review
    outside = len(connection.atomic_blocks)

    def review(draft, **options):
        if connection.atomic_blocks[outside:]:
            transactions.append((connection.savepoint_ids[outside - 1], draft.pk))
        return real(draft, **options)

    drafts = unrelated()
    monkeypatch.setattr(publishing, "review", review)
    assert "Published 2 memos" in submit(admin_client, URL, page=preview(admin_client, drafts)).text
    # Each has its preview, the check of that preview, and its publication.
    assert len(set(transactions)) == len(dict(transactions)) == 6


def test_drafts_that_only_cite_the_same_memo_are_unrelated(db):
    notice = value_of(uploaded("general-notice"))
    citing = {1: 500, 2: 500, 3: 1}
    drafts = [drafted(replace(notice, number=own, references=(x,))) for own, x in citing.items()]
    groups = selected_drafts._related_groups(drafts)
    assert sorted([draft.number for draft in group] for group in groups) == [[1, 3], [2]]


def test_a_draft_that_is_edited_in_between_stays_a_draft(admin_client, monkeypatch):
    first, second = unrelated()
    real = publishing.go_public

    def go_public(row, found, user):
        real(row, found, user)
        if row == first and len(connection.atomic_blocks) == outside + 1:
            save_draft(second, replace(value_of(second), subject="Not as shown"), None)

    outside = len(connection.atomic_blocks)
    monkeypatch.setattr(publishing, "go_public", go_public)
    said = submit(admin_client, URL, page=preview(admin_client, [first, second])).text
    assert "Published 1 memo." in said
    assert "Not published, since a change came in between" in said
    assert list(Memo.objects.drafts()) == [second]


@pytest.mark.parametrize("already_published", [0, 2])
@pytest.mark.parametrize("folder", CHAINS, ids=lambda each: each.name)
def test_the_effect_is_that_of_publishing_them_together(db, folder, already_published):
    Subscriber.objects.create(email="everything@example.com", symbols=[])
    paths = sorted(folder.glob("*.txt"))
    for path in paths[:already_published]:
        published_file(path)
    drafts = [uploaded(each) for each in (*paths[already_published:], "general-notice")]

    def shown(effect):
        memos = sorted(effect.memos, key=str)
        return memos, effect.shifts, sorted(effect.warnings), effect.readers, effect.unsent

    together = rehearse(partial(publishing.publish_several, drafts, None))
    assert shown(selected_drafts.effect_of_several(drafts, None)) == shown(together)
    assert together.readers == 1
