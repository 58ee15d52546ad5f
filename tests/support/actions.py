"""Short ways to put memos on the site, through the workflow."""

from dataclasses import replace
from decimal import Decimal

from django.contrib.auth.models import Group, User

from adjustments.events.compose import Plan
from adjustments.events.facts import read_facts
from adjustments.history.queries.answer import answer, answer_json
from adjustments.terms import Kind
from memos import outbox
from memos.models import SiteSettings
from memos.store.history.timelines import timelines
from memos.store.records.rows import value_of
from memos.workflow.cash_in_lieu.notices import finalize
from memos.workflow.drafting.composing import compose_draft
from memos.workflow.drafting.drafts import create_draft, save_draft, start_correction
from memos.workflow.publishing import publish, upload
from tests.support import EXAMPLES, PASSWORD
from tests.support.values import day


def staff(role, name=None):
    user = User.objects.create_user(name or role.lower(), password=PASSWORD, is_staff=True)
    user.groups.add(Group.objects.get(name=role))
    return user


def require_two_people():
    SiteSettings.objects.update_or_create(defaults={"two_person_rule": True})


def drafted(value, user=None):
    return create_draft(replace(value, ref=""), user)


def published(value):
    return publish(drafted(value), None)


def uploaded(path, user=None):
    """`path` is a file, or the name of an example."""
    path = EXAMPLES / f"{path}.txt" if isinstance(path, str) else path
    return upload(path.read_bytes(), path.name, user)[0]


def published_file(path):
    return publish(uploaded(path), None)


def run_jobs():
    """Do what a worker would, until nothing is due."""
    while ids := list(outbox.due().order_by("pk").values_list("pk", flat=True)):
        for job_id in ids:
            outbox.run(job_id)


def finalized(root="CVX1", date="2020-10-14", corrects=None, **prices):
    """The published notice."""
    prices = {ticker: Decimal(price) for ticker, price in (prices or {"CVX": "72.96"}).items()}
    row = finalize(root, prices, day(date), None, corrects=corrects)
    run_jobs()
    row.refresh_from_db()
    assert row.notice, row.job.error
    return row.notice


def terms_on(symbol, date, known_at=None):
    found = answer(timelines(known_at), symbol, day(date))
    return found and answer_json(found)


def reworded(memo):
    """The memo's next version, which differs only in its subject."""
    draft = start_correction(memo, None)
    value = value_of(draft)
    return publish(save_draft(draft, replace(value, subject=f"{value.subject}."), None), None)


def composed(kind, ticker, facts, effective, root=None):
    """A draft, composed on its effective date."""
    event, plan = read_facts(Kind[kind], ticker, facts), Plan(day(effective), day(effective))
    return compose_draft(event, [root or ticker], plan, None)
