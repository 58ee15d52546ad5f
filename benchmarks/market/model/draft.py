"""A memo while it is written: what all of them share, from heading to filing."""

import datetime as dt

from benchmarks.market.model.dates import spelt
from benchmarks.market.model.market import Market
from benchmarks.market.model.records import Paper, Step, Word
from benchmarks.market.model.terms import Change, Terms
from benchmarks.market.model.wording import CITATIONS, ROLES, dollars, plain

FIRST_NUMBER = 20001


class Draft:
    def __init__(self, market: Market, role: str) -> None:
        self.market, self.role = market, role
        self.number = FIRST_NUMBER + len(market.papers)
        self.lines = [f"#{self.number}", f"Date: {spelt(market.today)}"]
        self.traits = {role}

    def add(self, *lines: str) -> None:
        self.lines += filter(None, lines)

    def prefixes(self, step: Step) -> list[str]:
        """A twin may go unnamed, but only once an earlier memo has given its symbols."""
        known = step.words or (
            step.old == step.new and step.book.flex + step.old in step.book.named
        )
        if len(step.prefixes) > 1 and known and self.market.odds(0.2):
            self.traits.add("twin left out")
            return [""]
        step.book.named.update(prefix + step.new for prefix in step.prefixes)
        return step.prefixes

    def head(self, step: Step, subject: str, prefixes: list[str], moves: bool = False) -> None:
        adjusted, s = "Adjusted " * step.old[-1].isdigit(), "s" * (len(prefixes) > 1)
        old, new = ("/".join(prefix + root for prefix in prefixes) for root in (step.old, step.new))
        self.add(f"Subject: {adjusted}{step.issuer} - {subject}")
        self.add(f"{adjusted}Option Symbol{s}: {old}", f"New Symbol{s}: {new}" * moves)

    def mark(self, step: Step) -> None:
        if step.words and (marks := ROLES[self.role][0]):
            marked = self.market.odds(0.65)
            self.traits.add("marked" if marked else "unmarked")
            self.add(f"* * * {self.market.chance.choice(marks)} * * *" * marked)

    def citation(self, step: Step) -> str:
        """Of the last memo on this step or, less often, on what came before it."""
        earlier = [word for each in step.book.steps if each.day for word in each.words]
        if not (words := step.words or earlier):
            return ""
        cites = self.market.odds(0.5 if step.words else 0.35)
        self.traits.add("citing" if cites else "not citing")
        return self.market.chance.choice(CITATIONS).format(words[-1].number) * cites

    def deliverable(self, terms: Terms) -> None:
        about, legs = "Approximately " * terms.approximate, []
        for each, held in terms.holdings.items():
            if held >= 1:
                legs.append(f"{about}{plain(held // 1)} {each.name} ({each.ticker}) {each.units}")
            if held % 1:
                legs.append(f"Cash in lieu of {plain(held % 1)} fractional {each.ticker} shares")
        legs += [f"{about}{dollars(terms.cash)} Cash"] if terms.cash else []
        if len(legs) > 1:
            legs = [f"{index}) {leg}" for index, leg in enumerate(legs, 1)]
        self.add("New Deliverable Per Contract: " + "\n".join(legs))
        cusips = [f"{each.ticker}: {each.cusip}" for each in terms.holdings]
        self.add("CUSIP: " + "\n".join(cusips) if cusips else "")
        if any("." in each.ticker for each in terms.holdings):
            self.traits.add("dotted ticker")

    def record(self, step: Step, day: dt.date | None, change: Change | None) -> None:
        market, today = self.market, self.market.today
        step.words.append(Word(self.number, self.role, day, change))
        self.traits.add(step.kind)
        for root in (step.old, step.new):
            market.names.keep(root, max(today, day or today))
            market.mentions[root, step.issuer].append(self.number)
        if live := step.book.live(today):
            market.moments += [(each, live) for each in (today, day) if each]
        for contract in live:
            if step not in contract.announced:
                contract.announced.append(step)

    def file(self) -> None:
        text = "\n".join(self.lines) + "\n"
        self.market.papers.append(Paper(self.number, text, frozenset(self.traits)))
