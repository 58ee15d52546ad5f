"""The names and a sample of the cells of one table, by column."""

from collections.abc import Mapping
from itertools import zip_longest

from adjustments.describe import listed
from memos.positions.cells import (
    is_blank,
)
from memos.positions.columns import Unclear
from memos.positions.names import Role, meaning_of


class Sample:
    def __init__(self, names: list[str], sample: list[list[str]], choice: Mapping[str, int]):
        rows = [*zip_longest(*sample, names, fillvalue="")]
        while rows and not "".join(rows[-1]).strip():
            rows.pop()
        self.names = [column[-1].strip() for column in rows]
        self.cells = [column[:-1] for column in rows]
        self.meanings = [*map(meaning_of, self.names)]
        self.choice, self.headed, self.sampled = choice, bool(names), bool(sample)

    def named(self, *roles: str) -> list[int]:
        """The likeliest first."""
        found = [(m.rank, at) for at, m in enumerate(self.meanings) if m and m.role in roles]
        return [at for _, at in sorted(found) if at not in self.choice.values()]

    def filled(self, at: int) -> list[str]:
        return [cell.strip() for cell in self.cells[at] if not is_blank(cell)]

    def ask(self, role: Role, between: list[int] | None = None) -> Unclear:
        what = {"symbol": "contracts", "quantity": "quantities", "short": "short quantities"}.get(
            role, f"{role} of each row"
        )
        shown = [f'"{self.names[at][:40] or at + 1}"' for at in between or range(len(self.names))]
        if between and len({*shown}) == 1:
            found = f"Two columns are named {shown[0]}."
        elif between:
            found = f"The columns {listed(shown)} could each hold the {what}, and they differ."
        elif self.headed:
            found = f"The columns are {listed(shown[:20])}, and none is known to hold the {what}."
        else:
            found = f"The columns have no names, so which holds the {what} is not known."
        return Unclear(f"{found} Choose the {role} column.", self.names, role)

    def one(self, role: Role, places: list[int]) -> int:
        places = [at for at in places if self.filled(at)] or places
        if len({self.cells[at] for at in places}) > 1:
            raise self.ask(role, places)
        return places[0]
