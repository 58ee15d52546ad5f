"""What staff do to what is already public. Each act can be rehearsed, or kept for approval."""

import datetime as dt
from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from typing import ClassVar

from django.db.models import Model

from adjustments.calendar import long_date
from adjustments.describe import listed
from adjustments.history.queries.answer import answer
from adjustments.symbols import twins
from memos.models import Memo, Report, Reprieve, Retirement
from memos.store.history.timelines import timelines
from memos.workflow import daily_files
from memos.workflow.amending import adopting, deciding, renumbering, retiring, undoing, withdrawing
from memos.workflow.errors import ActionRefused
from memos.workflow.permissions import Actor


class Act(ABC):
    """Something that staff do to what is public.

    Its fields are plain JSON. `do` runs under the write lock, and asks nobody's permission.
    """

    permission: ClassVar[str] = "publish_memo"

    @property
    def undoes(self) -> bool:
        """Whether it takes back something public, and so needs a reason."""
        return True

    @property
    def needs_second_person(self) -> bool:
        """Whether the two-person rule covers it."""
        return self.undoes

    @property
    @abstractmethod
    def title(self) -> str:
        """What it will do, as an order: "Withdraw memo 47677"."""

    @property
    @abstractmethod
    def outcome(self) -> str:
        """What to say once it is done: that memo 47677 is withdrawn."""

    @abstractmethod
    def do(self, reason: str, user: Actor) -> Model: ...

    def warnings(self) -> Iterator[str]:
        yield from ()


@dataclass(frozen=True)
class _OnMemo(Act):
    memo: int

    @property
    def row(self) -> Memo:
        return Memo.objects.public().get(pk=self.memo)


@dataclass(frozen=True)
class Withdraw(_OnMemo):
    bring_back: bool = False

    @property
    def title(self) -> str:
        row = self.row
        return f"Take back notice {row.ref}" if row.generated else f"Withdraw memo {row.ref}"

    @property
    def outcome(self) -> str:
        row = self.row
        return (
            f"Notice {row.ref} is taken back." if row.generated else f"Memo {row.ref} is withdrawn."
        )

    def do(self, reason: str, user: Actor) -> Memo:
        return withdrawing.take_down(self.row, reason, user, self.bring_back)

    def warnings(self) -> Iterator[str]:
        row = self.row
        rows = withdrawing.replaced_as_wrong(row)
        if wrong := [each.ref for each in rows]:
            yield (
                f"Memo {wrong[0]} was replaced as wrong, and you have chosen to bring it back."
                if self.bring_back
                else f"Memo {listed(wrong)} was replaced as wrong, so it is withdrawn too."
            )
        others = {symbol for each in rows for symbol in each.symbols} - {*row.symbols}
        if others and not self.bring_back:
            yield (
                f"That takes down what it said of {listed(sorted(others))} too. To keep that, "
                "bring it back and then correct it."
            )
        if row.corrects and not row.undo:
            yield "This takes down the whole memo. To undo only a correction, restore a version."


@dataclass(frozen=True)
class Reinstate(_OnMemo):
    @property
    def title(self) -> str:
        return f"Reinstate memo {self.row.ref}"

    @property
    def outcome(self) -> str:
        return f"Memo {self.row.ref} is published again."

    def do(self, reason: str, user: Actor) -> Memo:
        return undoing.reinstate_memo(self.row, reason, user)

    def warnings(self) -> Iterator[str]:
        yield f"It was withdrawn for this reason: {self.row.withdrawn_because}"


@dataclass(frozen=True)
class Restore(_OnMemo):
    @property
    def title(self) -> str:
        return f"Restore version {self.row.version} of memo {self.row.ref}"

    @property
    def outcome(self) -> str:
        return f"Version {self.row.version} of memo {self.row.ref} is restored."

    def do(self, reason: str, user: Actor) -> Memo:
        return undoing.restore_version(self.row, reason, user)


@dataclass(frozen=True)
class Renumber(_OnMemo):
    number: int

    @property
    def title(self) -> str:
        return f"Give memo {self.row.ref} the number {self.number}"

    @property
    def outcome(self) -> str:
        return f"Memo {self.row.ref} is now memo {self.number}."

    def do(self, reason: str, user: Actor) -> Memo:
        return renumbering.renumber(self.row, self.number, reason, user)


@dataclass(frozen=True)
class Retire(Act):
    symbol: str
    date: str
    permission = "add_retirement"
    undoes = False

    @property
    def title(self) -> str:
        return f"Retire {self.symbol} from {_day_text(self.date)}"

    @property
    def outcome(self) -> str:
        return f"{self.symbol} is retired from {_day_text(self.date)}."

    def do(self, reason: str, user: Actor) -> Retirement:
        return retiring.retire(self.symbol, dt.date.fromisoformat(self.date), reason, user)

    def warnings(self) -> Iterator[str]:
        day, timeline_of = dt.date.fromisoformat(self.date), timelines()
        others = (answer(timeline_of, twin, day) for twin in twins(self.symbol))
        live = [each.symbol for each in others if each and each.status == "in_force"]
        if live := [symbol for symbol in live if symbol != self.symbol]:
            yield f"Twins are retired one by one, so {listed(live)} will stay in force."


@dataclass(frozen=True)
class Unretire(Act):
    retirement: int
    permission = "add_retirement"

    @property
    def title(self) -> str:
        return f"Undo the retirement of {Retirement.objects.get(pk=self.retirement)}"

    @property
    def outcome(self) -> str:
        return f"{Retirement.objects.get(pk=self.retirement).symbol} is no longer retired."

    def do(self, reason: str, user: Actor) -> Retirement:
        row = Retirement.objects.get(pk=self.retirement)
        if row.undone_at:
            raise ActionRefused("That retirement has already been undone.")
        retiring.undo_retirement(row, reason, user)
        return row


@dataclass(frozen=True)
class Decide(Act):
    ref: str
    root: str
    joins: str | None

    @property
    def undoes(self) -> bool:
        given = deciding.asked(self.ref, self.root).answer
        return bool(given and given.joins != (self.joins or ""))

    @property
    def title(self) -> str:
        event = f"the same event as memo {self.joins}" if self.joins else "an event of its own"
        return f"Say that memo {self.ref} is about {event}"

    @property
    def outcome(self) -> str:
        return f"The answer about memo {self.ref} is recorded."

    def do(self, reason: str, user: Actor) -> Model:
        return deciding.record_answer(self.ref, self.root, self.joins, user, reason)


@dataclass(frozen=True)
class _OnReport(Act):
    report: int

    @property
    def row(self) -> Report:
        return Report.objects.get(pk=self.report)


@dataclass(frozen=True)
class AcceptReport(_OnReport):
    undoes = False

    @property
    def title(self) -> str:
        return f"Accept the {self.row.label}"

    @property
    def outcome(self) -> str:
        return f"The {self.row.label} now counts."

    def do(self, reason: str, user: Actor) -> Report:
        return daily_files.accept(self.row, reason, user)

    def warnings(self) -> Iterator[str]:
        yield from filter(None, [self.row.doubt])


@dataclass(frozen=True)
class SetReportAside(_OnReport):
    @property
    def undoes(self) -> bool:
        return self.row.counted_at is not None

    @property
    def title(self) -> str:
        return f"Set aside the {self.row.label}"

    @property
    def outcome(self) -> str:
        return f"The {self.row.label} is set aside."

    def do(self, reason: str, user: Actor) -> Report:
        if adopting.adopted_from(self.row).exists():
            adopting.undo_adoption(self.row, reason, user)
        return daily_files.set_aside(self.row, reason, user)

    def warnings(self) -> Iterator[str]:
        if adopting.adopted_from(self.row).exists():
            yield "The opening terms that were adopted from it are withdrawn too."


@dataclass(frozen=True)
class AdoptReport(_OnReport):
    undoes = False
    needs_second_person = True

    @property
    def title(self) -> str:
        return f"Adopt the {self.row.label}"

    @property
    def outcome(self) -> str:
        return f"The {self.row.label} is adopted."

    def do(self, reason: str, user: Actor) -> Report:
        return adopting.adopt(self.row, reason, user)

    def warnings(self) -> Iterator[str]:
        yield from adopting.adoption_of(self.row).left_out


@dataclass(frozen=True)
class UndoAdoption(_OnReport):
    @property
    def title(self) -> str:
        return f"Undo the adoption of the {self.row.label}"

    @property
    def outcome(self) -> str:
        return f"The opening terms from the {self.row.label} are withdrawn."

    def do(self, reason: str, user: Actor) -> Report:
        return adopting.undo_adoption(self.row, reason, user)


@dataclass(frozen=True)
class UndoEnd(Act):
    symbol: str
    date: str
    permission = "add_retirement"

    @property
    def title(self) -> str:
        return f"Undo the end of {self.symbol} on {_day_text(self.date)}"

    @property
    def outcome(self) -> str:
        return f"{self.symbol} is in force again."

    def do(self, reason: str, user: Actor) -> Reprieve:
        return daily_files.reprieve(self.symbol, dt.date.fromisoformat(self.date), reason, user)


def _day_text(iso: str) -> str:
    return long_date(dt.date.fromisoformat(iso))


ACTS = {
    each.__name__: each
    for each in (
        Withdraw,
        Reinstate,
        Restore,
        Renumber,
        Retire,
        Unretire,
        Decide,
        AcceptReport,
        SetReportAside,
        AdoptReport,
        UndoAdoption,
        UndoEnd,
    )
}
