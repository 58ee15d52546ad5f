"""Loads memos into the site's database, as staff would. Import it once Django is set up."""

from collections.abc import Mapping

from benchmarks.market.judge import SameEvent, Site, clear_desk
from memos.reading.result import UnreadableFile
from memos.store.history.timelines import Timelines
from memos.store.queries.upcoming import disputes
from memos.workflow.amending.deciding import decide
from memos.workflow.errors import ActionRefused
from memos.workflow.publishing import publish, upload


def in_database(texts: Mapping[int, str], same_event: SameEvent) -> Site:
    drafts = {}
    for number, text in texts.items():
        try:
            draft, _ = upload(text.encode(), f"{number}.txt", None)
            publish(draft, None)
        except UnreadableFile as refused:
            drafts[number] = refused.message
        except ActionRefused as refusal:
            drafts[number] = " ".join([str(refusal), *(each.message for each in refusal.findings)])
    asked = clear_desk(
        disputes, lambda each: decide(each.memo, each.root, each.joins, None), same_event
    )
    return Site(Timelines(), drafts, asked)
