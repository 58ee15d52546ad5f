"""A settled exercise, in words and as JSON."""

from decimal import Decimal

from adjustments.calendar import long_date
from adjustments.describe import listed
from adjustments.history.cautions import Caution, cautions_json
from adjustments.money import dollars
from adjustments.serial import Json, scalar
from adjustments.settlement.exercises import Exercise
from adjustments.settlement.movements import Movement

_KEYS = ("amount", "via", "settles_on", "delayed", "released_on", "memo")


def what_moves(movement: Movement) -> str:
    """`AZN`, `Strike amount` or `Cash`."""
    security = movement.ticker or movement.name or "An unnamed security"
    return {"security": security, "strike": "Strike amount", "cash": "Cash"}[movement.kind]


def size_text(movement: Movement) -> str:
    """The amount without its sign: `2,120` or `$60,245.10`."""
    size = abs(movement.amount or Decimal(0))
    return f"{size:,f}" if movement.kind == "security" else dollars(size)


def when_text(movement: Movement) -> str:
    if movement.settles_on:
        return f"on {long_date(movement.settles_on)}"
    if movement.released_on:
        return f"delayed until released on {long_date(movement.released_on)}"
    return "delayed and not yet released"


def receives(exercise: Exercise, movement: Movement) -> bool:
    """Whether this side gets the movement. One of unknown amount goes the deliverable's way."""
    if movement.amount:
        return movement.amount > 0
    return (exercise.contract.right == "call") == (exercise.side == "exercised")


def summary(exercise: Exercise) -> str:
    """`Assigned on 10 calls on July 21, 2021, you deliver 2,120 AZN and …, and receive …`."""
    if exercise.problem:
        return exercise.problem
    how = "Exercising" if exercise.side == "exercised" else "Assigned on"
    contracts = f"{exercise.quantity:,} {exercise.contract.right}{'s' * (exercise.quantity != 1)}"
    opening = f"{how} {contracts} on {long_date(exercise.day)}"
    movements = exercise.movements
    if [(each.kind, each.amount) for each in movements] == [("cash", None)]:
        return f"{opening}, you settle the difference in cash, once its amount is fixed."
    given = [_in_words(each) for each in movements if not receives(exercise, each)]
    got = [_in_words(each) for each in movements if receives(exercise, each)]
    clauses = [
        f"{verb} {listed(parts)}" for verb, parts in (("owe", given), ("receive", got)) if parts
    ]
    return f"{opening}, you {', and '.join(clauses)}."


def _in_words(movement: Movement) -> str:
    what = what_moves(movement) if movement.kind == "security" else "cash"
    if movement.amount is None:
        return f"an amount of {what} not yet known"
    if movement.kind == "strike":
        return f"the strike amount of {size_text(movement)}"
    return f"{size_text(movement)} {what}"


def movement_json(movement: Movement) -> Json:
    """It has only the keys of its kind."""
    data: Json = {"kind": movement.kind}
    if movement.kind == "security":
        data |= {"ticker": movement.ticker, "name": movement.name}
    data |= {key: scalar(getattr(movement, key)) for key in _KEYS}
    if movement.kind == "strike":
        data["allocation"] = {ticker: scalar(part) for ticker, part in movement.allocation}
    return data


def exercise_json(exercise: Exercise) -> Json:
    delivery, problem = exercise.delivery, exercise.problem
    # A program that looks only at the cautions must not take no movements for nothing owed.
    cautions = [*delivery.cautions, *([Caution("no_figure", problem)] if problem else [])]
    return {
        "osi": exercise.contract.osi,
        "side": exercise.side,
        "quantity": str(exercise.quantity),
        "date": scalar(exercise.day),
        "booked_under": None if problem else delivery.root,
        "memo": delivery.found.memo if delivery.found and not problem else None,
        "summary": summary(exercise),
        "problem": problem or None,
        "cautions": cautions_json(cautions),
        "movements": [*map(movement_json, exercise.movements)],
    }
