"""The market's clock and its books, and the one place where contracts change."""

import datetime as dt
import heapq
import itertools
import random
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace
from decimal import Decimal

from benchmarks.market.model.dates import FIRST_DAY, LAST_DAY, after, spelt, third_friday
from benchmarks.market.model.names import Names
from benchmarks.market.model.records import Book, Contract, Paper, State, Step
from benchmarks.market.model.terms import HUNDRED, ONE, Change, Security, Terms, cents
from benchmarks.market.model.wording import REMARKS

# The most days that a standard series runs when it is listed.
LONGEST_LISTED = 1150
# Something that goes on over time. It yields each day on which it wants to carry on.
Process = Iterator[dt.date]


class Market:
    def __init__(self, seed: int, remarks: bool = True) -> None:
        self.chance = random.Random(seed)
        # It has its own, so that a seed gives the same market with remarks and without.
        self._remark_chance = random.Random(-seed) if remarks else None
        self.today = FIRST_DAY
        self.names = Names(self.chance)
        self.companies: list[Book] = []
        self.adjusted: list[Book] = []
        self.contracts: list[Contract] = []
        self.papers: list[Paper] = []
        # Days that a memo bears or names, with the contracts that it concerns.
        self.moments: list[tuple[dt.date, list[Contract]]] = []
        # The numbers of the memos that give a root under a company's name.
        self.mentions: dict[tuple[str, str], list[int]] = defaultdict(list)
        self._agenda: list[tuple[dt.date, int, Process]] = []
        self._turn = itertools.count()

    def start(self, process: Process, day: dt.date | None = None) -> None:
        heapq.heappush(self._agenda, (day or self.today, next(self._turn), process))

    def run(self) -> None:
        while self._agenda and self._agenda[0][0] <= LAST_DAY:
            self.today, _, process = heapq.heappop(self._agenda)
            if day := next(process, None):
                self.start(process, day)

    def odds(self, probability: float) -> bool:
        return self.chance.random() < probability

    def remarked(self, narrative: str) -> str:
        """Half of all narratives begin or end with a remark about something else."""
        chance = self._remark_chance
        if chance is None or chance.random() < 0.5:
            return narrative
        day = after(self.today, chance.randint(80, 200))
        sentences = [narrative, chance.choice(REMARKS).format(day=spelt(day))]
        return " ".join(chance.sample(sentences, 2)).strip()

    def later(self, least: int, most: int) -> dt.date:
        return after(self.today, self.chance.randint(least, most))

    def holders(self, security: Security, day: dt.date) -> list[Book]:
        """The adjusted books that deliver it and still have contracts on `day`."""
        return [b for b in self.adjusted if security in b.terms.holdings and b.live(day)]

    def found(self, security: Security) -> Book:
        flex = self.chance.choice(["", "", "", "1", "2", "2", "4"])
        company = Book(security.letters, security.name, Terms({security: HUNDRED}), flex, True)
        company.inherits_root = security.ticker in self.names.reused
        self.companies.append(company)
        self.names.occupy(company)
        self.list_contracts(company)
        return company

    def list_contracts(self, company: Book) -> None:
        """The first runs long enough that a company is never without one."""
        expiries = [("", third_friday(self.today, self.chance.randint(100, 400)))]
        if self.odds(0.4):
            expiries.append(("", third_friday(self.today, self.chance.randint(1, LONGEST_LISTED))))
        if company.flex and self.odds(0.4):
            expiries.append((company.flex, self.later(5, self.chance.choice([400, 900, 5470]))))
        for prefix, expiry in expiries:
            strike = self.chance.randint(4, 160) * Decimal("2.50")
            root = prefix + company.root
            state = State(self.today, root, strike, ONE, expiry, company.terms, True)
            company.contracts.append(Contract(prefix, [state], company.inherits_root))
            self.contracts.append(company.contracts[-1])

    def step(self, kind: str, book: Book, effect: Callable[[Terms], Change] = Change) -> Step:
        """A step that is still to happen, and so far keeps its root."""
        live = {contract.prefix for contract in book.live(self.today)}
        prefixes = sorted(live if live and book.root[-1].isdigit() else {"", book.flex})
        root, standard = book.root, book.standard
        step = Step(kind, book, book.issuer, root, root, prefixes, standard, book.terms, effect)
        if not standard:
            book.steps.append(step)
        return step

    def set_apart(self, step: Step) -> None:
        """A company's open contracts stop being standard, and get a book of their own."""
        company = step.book
        step.book = replace(company, standard=False, steps=[step], named={*company.named})
        company.contracts = []
        self.adjusted.append(step.book)

    def apply(self, step: Step, expiry: dt.date | None = None) -> None:
        """`expiry` is the day to which later ones are brought forward."""
        step.day = self.today
        step.book.accelerated |= expiry is not None
        self.restate(step, step.old if step.symbol_lags else step.new, step.change, expiry)

    def restate(self, step: Step, root: str, change: Change, expiry: dt.date | None = None) -> None:
        book = step.book
        book.root, book.terms, book.contracts = root, change.terms, book.live(self.today)
        self.names.occupy(book)
        for contract in book.contracts:
            last = contract.states[-1]
            contract.states.append(
                State(
                    self.today,
                    contract.prefix + root,
                    cents(last.strike / change.divisor) - change.reduction,
                    last.count * change.times,
                    min(last.expiry, expiry or last.expiry),
                    change.terms,
                    book.standard,
                    step,
                )
            )
