"""What OCC's settlement report says that a root delivers."""

from dataclasses import dataclass
from decimal import Decimal

from adjustments.money import ZERO, dollars, plain, rounded
from adjustments.symbols import base_root, root_of


@dataclass(frozen=True, slots=True)
class Component:
    """Cash has an `amount` for each unit. While settlement is `held`, it has no date."""

    security: str
    units: int
    percent: Decimal
    amount: Decimal | None = None
    held: bool = False
    broker_to_broker: bool = False

    @property
    def unpriced(self) -> bool:
        return self.amount == 0 and self.held

    @property
    def cash(self) -> Decimal:
        """Assumed rule: a contract's cash is the units times the amount."""
        return self.units * (self.amount or ZERO)

    @property
    def text(self) -> str:
        if self.amount is None:
            return f"{self.units:,} {self.security}"
        return "cash not yet fixed" if self.unpriced else f"{dollars(self.cash)} cash"


@dataclass(frozen=True, slots=True)
class Reported:
    """One root in one product group. `count` is how many components it is said to have."""

    count: int
    components: tuple[Component, ...]

    @property
    def whole(self) -> bool:
        return len(self.components) == self.count

    @property
    def securities(self) -> list[Component]:
        return [each for each in self.components if each.amount is None and each.units]

    def is_standard(self, root: str) -> bool:
        """Whether the report lists the root only for the way in which it settles."""
        held = [(root_of(each.security), each.units) for each in self.securities]
        return self.count == 1 and held == [(base_root(root), 100)]

    @property
    def broker_to_broker(self) -> bool:
        return any(each.broker_to_broker for each in self.components)

    @property
    def cash(self) -> Decimal:
        return rounded(sum((each.cash for each in self.components), ZERO))

    @property
    def text(self) -> str:
        lacking = self.count - len(self.components)
        more = [f"{lacking} more that it leaves out"] if lacking else []
        return " + ".join([*(each.text for each in self.components), *more])

    @property
    def allocation(self) -> str:
        return ", ".join(f"{each.security} {plain(each.percent)}%" for each in self.securities)


# What one day's file says of a root: each distinct entry, since it has one for each product group.
# The directory only lists the root, and says nothing more.
Says = tuple[Reported, ...]
