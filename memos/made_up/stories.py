"""The lives of made-up companies, as the memos that each would cause."""

import datetime as dt
import random
import string
from collections.abc import Generator, Iterator
from dataclasses import replace
from decimal import Decimal
from itertools import count

from adjustments.calendar import business_day_after
from adjustments.cash_in_lieu import settled, settlement_of, with_formula
from adjustments.terms import Kind, Memo, Series
from memos.made_up.parts import Company, made_up_memo

# A story yields each memo, and between two of them how many days to wait.
Story = Iterator[Memo | int]

_STARTS = (
    "Alder Brine Callow Dun Ember Fallow Gannet Hollin Ivel Juniper Kes Larch Mar Nettle Orrin"
)
_MIDDLES = "a en i o ur el is an or et"
_ENDS = "wick moor field mere line gate rock brook stone vale wold ford wood haven crest ridge"
_TRADES = "Energy Therapeutics Software Foods Shipping Bancorp Mining Media Logistics Instruments"
_FORMS = ("Inc.", "Corporation", "plc", "Ltd.", "Company")
_TICKERS = 26**4


class World:
    """What the made-up stories share.

    `today` and `number` are those of the memo being written; the archive moves them on.
    """

    def __init__(self, seed: int = 0) -> None:
        self.random = random.Random(seed)
        self.today = dt.date.min
        self.number = 0
        self._companies = count()

    def company(self) -> Company:
        # Stepping by a number prime to 26 visits every four-letter ticker once, in no order.
        code = next(self._companies) * 104_729 % _TICKERS
        ticker = "".join(string.ascii_uppercase[code // 26**at % 26] for at in range(4))
        word = "".join(self.random.choice(part.split()) for part in (_STARTS, _MIDDLES, _ENDS))
        trade, form = self.random.choice(_TRADES.split()), self.random.choice(_FORMS)
        return Company(ticker, f"{word} {trade} {form}")

    def figure(self, low: int, high: int, places: int = 2) -> Decimal:
        return Decimal(self.random.randint(low, high)).scaleb(-places)

    def story(self) -> Story:
        stories = {
            self._notice: 40,
            self._merger: 16,
            self._reverse_split: 10,
            self._dividends: 10,
            self._rename: 12,
            self._spin_off: 6,
            self._cash_merger: 6,
        }
        return self.random.choices(list(stories), list(stories.values()))[0](self.company())

    def _memo(
        self, company: Company, kind: Kind, facts: str, before: tuple[Series, ...] = ()
    ) -> Memo:
        effective = business_day_after(self.today)
        return made_up_memo(self.number, company, kind, facts, self.today, effective, before=before)

    def _anticipated(self, company: Company, kind: Kind, facts: str) -> Story:
        yield made_up_memo(self.number, company, kind, facts, self.today, None)
        yield self.random.randint(20, 150)

    def _notice(self, company: Company) -> Story:
        yield Memo(
            self.number,
            self.today,
            company.name,
            f"{company.name} - Flex Position Consolidation",
            kinds=(Kind.CONSOLIDATION,),
            symbols=(f"1{company.ticker}", company.ticker),
            background=f"FLEX series of 1{company.ticker} that now match a listed series move into "
            f"{company.ticker} on the next business day. No other position changes.",
        )

    def _merger(self, company: Company) -> Story:
        buyer = self.company()
        facts = f"{self.figure(1500, 30000, 4)} {buyer} plus ${self.figure(100, 6000)}"
        yield from self._anticipated(company, Kind.MERGER, facts)
        flex = f"1{company.ticker}"
        twins = (company.contract, replace(company.contract, old_symbol=flex, symbol=flex))
        yield (
            memo := self._memo(company, Kind.MERGER, facts, twins[: self.random.choice((1, 1, 2))])
        )
        memo = yield from self._settled(memo)
        if self.random.random() < 0.3:
            yield self.random.randint(100, 500)
            further = self._memo(buyer, Kind.SPIN_OFF, f"0.35 {self.company()}", memo.series)
            yield (further := replace(further, references=(memo.number or 0,)))
            yield from self._settled(further)

    def _settled(self, memo: Memo) -> Generator[Memo | int, None, Memo]:
        first = memo.series[0]
        if not (first.fractions and first.effective_date):
            return memo
        yield self.random.randint(6, 20)
        prices = {leg.ticker or "": self.figure(200, 20000) for leg in first.fractions}
        cash = settlement_of(first, prices, first.effective_date, self.today)
        settlement = Memo(
            self.number,
            self.today,
            memo.issuer,
            f"{memo.issuer} - Cash in Lieu Settlement",
            kinds=(Kind.CASH_IN_LIEU,),
            references=(memo.number or 0,),
            series=tuple(with_formula(settled(one, cash, self.today)) for one in memo.series),
            cash_in_lieu=cash,
            background="The price of the fraction is now fixed, and the cash held back is due.",
        )
        yield settlement
        return settlement

    def _reverse_split(self, company: Company) -> Story:
        facts = f"1 for {self.random.choice((3, 5, 8, 10, 12, 15, 20, 30))}"
        yield (memo := self._memo(company, Kind.REVERSE_SPLIT, facts))
        yield from self._settled(memo)

    def _dividends(self, company: Company) -> Story:
        for _ in range(self.random.randint(0, 3)):
            yield self._memo(company, Kind.SPECIAL_DIVIDEND, f"${self.figure(20, 900)}")
            yield self.random.randint(200, 400)
        yield self._memo(company, Kind.SPLIT, self.random.choice(("2 for 1", "3 for 1", "3 for 2")))

    def _rename(self, company: Company) -> Story:
        yield self._memo(company, Kind.SYMBOL_CHANGE, str(self.company()))

    def _spin_off(self, company: Company) -> Story:
        memo = self._memo(company, Kind.SPIN_OFF, f"{self.figure(5, 90)} {self.company()}")
        parent, child = (leg.ticker or "" for leg in memo.series[0].legs)
        shares = ((parent, Decimal(85)), (child, Decimal(15)))
        yield replace(memo, series=(replace(memo.series[0], allocations=shares),))

    def _cash_merger(self, company: Company) -> Story:
        facts = f"${self.figure(300, 15000)}"
        yield from self._anticipated(company, Kind.CASH_MERGER, facts)
        yield self._memo(company, Kind.CASH_MERGER, facts)
