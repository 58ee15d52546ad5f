"""Gives the site a market's memos in shuffled order, then questions it."""

import random
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cache
from itertools import islice

from adjustments.findings import errors_in
from adjustments.history.matching.occasion import Decision
from adjustments.history.memo_index import index_memos
from adjustments.history.steps import Step, TimelineOf, questions_in
from adjustments.history.timeline import History
from benchmarks.market.asking import ask
from benchmarks.market.checking import Checked
from benchmarks.market.model.daily import daily_files
from benchmarks.market.model.gaps import Gaps
from benchmarks.market.model.market import Market
from benchmarks.market.questions import queries
from benchmarks.market.report import Report
from memos.reading.parse import read_text
from memos.reading.result import UnreadableFile


@dataclass(frozen=True)
class Site:
    """A site that has taken memos in. `drafts` says why each that it did not publish was not."""

    timeline_of: TimelineOf
    drafts: dict[int, str]
    questions: int = 0


# Whether two memos are about one event: what staff would find out, if the desk asked.
SameEvent = Callable[[int, int], bool]
# Takes in the texts, which are keyed by memo number, in the order given.
Loader = Callable[[Mapping[int, str], SameEvent], Site]


def in_memory(texts: Mapping[int, str], same_event: SameEvent) -> Site:
    """The site's reader and history with no database, which is far quicker."""
    memos, drafts = [], {}
    for number, text in texts.items():
        try:
            reading = read_text(text)
        except UnreadableFile as refused:
            drafts[number] = refused.message
            continue
        if errors := errors_in(reading.findings):
            drafts[number] = " ".join(error.message for error in errors)
        else:
            memos.append(replace(reading.memo, ref=str(number)))
    shelf = index_memos(memos)
    roots = sorted({root for memo in memos for root in memo.roots})
    decisions: list[Decision] = []

    def disputes() -> list[Step]:
        history = History(shelf, decisions)
        steps = (step for root in roots for step in history.timeline(root, gaps=False))
        return [step for step in steps if step.disputed]

    asked = clear_desk(disputes, decisions.append, same_event)
    return Site(cache(History(shelf, decisions).timeline), drafts, asked)


def clear_desk(
    disputes: Callable[[], list[Step]], decide: Callable[[Decision], object], same_event: SameEvent
) -> int:
    """Staff answer questions until none is left, and leave conflicts. Counts the memos of both."""
    answered: set[tuple[str, str]] = set()
    while questions := questions_in(found := disputes()):
        # An answer may settle a root's later questions, so its earliest goes first.
        earliest = {each.root: each for each in sorted(questions, key=lambda each: -int(each.memo))}
        new = [each for each in earliest.values() if (each.memo, each.root) not in answered]
        if not new:
            break
        for each in new:
            same = (ref for ref in each.candidates if same_event(int(each.memo), int(ref)))
            decide(Decision(each.memo, each.root, next(same, None)))
            answered.add((each.memo, each.root))
    return len({memo for memo, _ in answered} | {step.memo for step in found})


def judge(
    market: Market,
    load: Loader,
    answers: int,
    missing: float = 0,
    seed: int = 0,
    daily: bool = False,
) -> Report:
    """`missing` is the share of memos left out. `seed` picks them, the order and the questions.

    With `daily`, the site also has OCC's two files for every weekday.
    """
    chance = random.Random(seed)
    papers = chance.sample(market.papers, len(market.papers))
    cut = round(len(papers) * missing)
    texts = {paper.number: paper.text for paper in papers[cut:]}
    site, gaps = load(texts, _same_event(market)), Gaps(market, texts.keys())
    left_out = frozenset(paper.number for paper in papers[:cut])
    report = Report(len(texts), left_out, site.drafts, site.questions)
    timeline_of = site.timeline_of
    if daily:
        checked = Checked(timeline_of, daily_files(market))
        timeline_of, report.outcomes = checked.timeline_of, checked.outcomes()
    for query in islice(queries(market, chance), answers):
        verdict = ask(timeline_of, query)
        if verdict.right and verdict.told:
            report.right_with_caution += 1
        elif verdict.right:
            report.right += 1
        elif query.kind == "position":
            revealed = gaps.in_position(query.contract, query.start, query.day)
            report.add_wrong(query, verdict, revealed)
        else:
            report.add_wrong(query, verdict, gaps.in_terms(query.contract, query.day))
    return report


def _same_event(market: Market) -> SameEvent:
    steps = {step for contract in market.contracts for step in contract.announced}
    events = [{word.number for word in step.words} for step in steps]
    return lambda one, other: any({one, other} <= event for event in events)
