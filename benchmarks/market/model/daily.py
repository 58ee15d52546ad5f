"""The two files that OCC would put out each evening, from the contracts that are open that day."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping

from benchmarks.market.model.dates import FIRST_DAY, LAST_DAY, after
from benchmarks.market.model.market import Market
from benchmarks.market.model.records import Contract
from benchmarks.market.model.terms import Terms

# A security or USD, its units, how it settles, its percent, its amount, and whether it is held.
Component = tuple[str, int, str, int, str, bool]
_A_PAGE = 50


def daily_files(market: Market) -> Iterator[tuple[dt.date, str]]:
    """For each weekday its directory and, once any root is not standard, its report."""
    listed: dict[dt.date, list[Contract]] = defaultdict(list)
    for contract in market.contracts:
        listed[contract.states[0].day].append(contract)
    day = FIRST_DAY
    live: list[Contract] = []
    while day <= LAST_DAY:
        live = [each for each in (*live, *listed[day]) if each.expiry >= day]
        states = [each.on(day) for each in live]
        yield day, directory({each.root for each in states})
        if special := {each.root: components(each.terms) for each in states if not each.standard}:
            yield day, settlement_report(day, special)
        day = after(day, 1)


def components(terms: Terms) -> list[Component]:
    """All cash is held while a fraction waits, and everything while the terms are an estimate."""
    waits, found = bool(terms.fractions) or terms.approximate, []
    for security, size in terms.holdings.items():
        if size >= 1:
            found.append((security.letters, int(size), "CNS", 0, "0.000000", terms.approximate))
        if size % 1:
            found.append((security.letters, 100, "MON", 0, "0.000000", True))
    if terms.cash or not found:
        found.append(("USD", 100, "MON", 0, f"{terms.cash / 100:.6f}", waits))
    return found


def _group(root: str) -> str:
    return "EF" if root[0].isdigit() else "EU"


def directory(roots: Iterable[str]) -> str:
    return "".join(
        f"{root:<6}\t{root.strip('0123456789'):<6}\t{root + ' Made Up Inc.':<50}\tABCEHIJ\t"
        f"{_group(root)}\t\r\n"
        for root in sorted(roots)
    )


def settlement_report(
    day: dt.date, roots: Mapping[str, list[Component]], leave_out: Iterable[str] = ()
) -> str:
    """The roots in `leave_out` lose their last component."""
    short, rows = set(leave_out), []
    today = f"{day:%Y%m%d}"
    for root, parts in sorted(roots.items()):
        for number, (security, units, how, percent, amount, held) in enumerate(parts, 1):
            if root not in short or number < len(parts):
                rows.append(
                    f"0706  {root:<7} OSTK  USD   {_group(root)}    {len(parts):02}     {number:02}"
                    f"   {security:<23} {units:<10} {how}   {percent:<8} {amount:<10} {today}  "
                    f"{'00000000' if held else today}"
                )
    lines = []
    for page, at in enumerate(range(0, len(rows), _A_PAGE), 1):
        lines += [
            f"{'1THE OPTIONS CLEARING CORPORATION - CHICAGO, ILLINOIS':<81}TIME 21:00:00   "
            f"DATE {day:%m/%d/%y}   PAGE {page}",
            f" NON-STANDARD SETTLEMENTS MRD REPORT               ACTIVITY DATE {day:%m/%d/%y}",
            " REC  PROD    PKND  SRTK  ONN  CMPN   CMPN  SECU  UNIT  SETL  STRK  FIXED  PROCESS",
            " ID   ID      ID    CURN  GRP  TOTAL  NBR   ID    QTY   METH  PCT   AMT    DATE",
            *rows[at : at + _A_PAGE],
        ]
    return "".join(f"{line:<136}\r\n" for line in [*lines, f"-REPORT DETAIL TOTAL {len(rows)}"])
