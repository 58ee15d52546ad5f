"""Loads memos into the site's database, as staff would. Import it once Django is set up."""

from collections.abc import Mapping

from benchmarks.market.judge import SameEvent, Site
from memos.reading.result import Refused
from memos.store.ahead import disputes, questions
from memos.store.timelines import Timelines
from memos.workflow.deciding import decide
from memos.workflow.publishing import publish, upload
from memos.workflow.rules import Refusal


def in_database(texts: Mapping[int, str], same_event: SameEvent) -> Site:
    """Staff answer the desk's questions once everything is in, and leave its conflicts."""
    drafts = {}
    for number, text in texts.items():
        try:
            draft, _ = upload(text.encode(), f"{number}.txt", None)
            publish(draft, None)
        except Refused as refused:
            drafts[number] = refused.message
        except Refusal as refusal:
            drafts[number] = " ".join([str(refusal), *(each.message for each in refusal.findings)])
    raised = {step.question.memo if step.question else step.memo for step in disputes()}
    for each in questions():
        same = (ref for ref in each.candidates if same_event(int(each.memo), int(ref)))
        decide(each.memo, each.root, next(same, None), None)
    return Site(Timelines(), drafts, len(raised))
