"""The JSON that the API gives, as JSON Schema. Every key is always present."""

import datetime as dt
from collections.abc import Iterable
from decimal import Decimal
from types import NoneType
from typing import Any, Literal, get_args, get_origin, get_type_hints

from adjustments.history.queries.answer import Status
from adjustments.history.report_checks import Result
from adjustments.history.standing import Standing
from adjustments.history.steps import Action
from adjustments.history.symbol_events.event import EVENT_TYPES
from adjustments.serial import Json
from adjustments.terms import (
    ENDED_BY,
    KEY_DATES,
    LEG_FIELDS,
    DirectiveKind,
    Kind,
    Leg,
    LegKind,
    Via,
)
from memos.models import Change, Memo, Report


def ref(name: str) -> Json:
    return {"$ref": f"#/components/schemas/{name}"}


def record(optional: Json | None = None, /, **properties: Json) -> Json:
    return {
        "type": "object",
        "properties": properties | (optional or {}),
        "required": [*properties],
        "additionalProperties": False,
    }


def many(item: Json) -> Json:
    return {"type": "array", "items": item}


def maybe(shape: Json, description: str = "") -> Json:
    either: Json = {"anyOf": [shape, {"type": "null"}]}
    return either | {"description": description} if description else either


def choice(values: Iterable[Any]) -> Json:
    return {"type": "string", "enum": [str(value) for value in values]}


def by_key(value: Json) -> Json:
    return {"type": "object", "additionalProperties": value}


def page(item: str, **more: Json) -> Json:
    return record(results=many(ref(item)), next=maybe(TEXT, "The next page's address."), **more)


TEXT: Json = {"type": "string"}
WHOLE: Json = {"type": "integer"}
FLAG: Json = {"type": "boolean"}
DATE: Json = {"type": "string", "format": "date"}
TIME: Json = {"type": "string", "format": "date-time"}
DECIMAL: Json = {"type": "string", "pattern": r"^-?[0-9]+(\.[0-9]+)?$"}
FIGURE = maybe(DECIMAL)

_SERIES = {
    "product": choice(["option", "future"]),
    "old_symbol": TEXT,
    "symbol": maybe(TEXT),
    "effective_date": maybe(DATE, "When the terms apply."),
    "symbol_date": maybe(DATE, "When the new symbol does."),
    "multiplier": maybe(DECIMAL, "Dollars a point of strike or premium."),
    **dict.fromkeys(["contract_multiplier", "strike_divisor", "strike_reduction"], DECIMAL),
    "strikes": by_key(DECIMAL),
    "accelerated_to": maybe(DATE),
    "legs": many(ref("Leg")),
    "allocations": by_key(DECIMAL),
    "pricing": record(coefficients=by_key(FIGURE), constant=FIGURE)
    | {"description": "On `as_of`, or in a memo on its effective date: without what has lapsed."},
    "printed": record(formula=maybe(TEXT), example=maybe(TEXT), workings=many(maybe(TEXT))),
}
_CASH_IN_LIEU = {
    "prices": many(record(ticker=TEXT, fraction=FIGURE, price=FIGURE, amount=FIGURE, fee=FIGURE)),
    **dict.fromkeys(["delayed_from", "delayed_through", "shares_settled_through"], maybe(DATE)),
}
_HEADING = {
    "number": maybe(WHOLE),
    "date": maybe(DATE),
    "issuer": maybe(TEXT),
    "subject": TEXT,
    "anticipated": FLAG,
    "revision": maybe(choice(["update", "correction"])),
    "kinds": many(choice(Kind)),
    "symbols": many(TEXT),
}
_READING = {
    **_HEADING,
    "references": many(WHOLE),
    "series": many(ref("Series")),
    "cash_in_lieu": maybe(record(**_CASH_IN_LIEU)),
    "directives": many(
        record(
            kind=choice(get_args(DirectiveKind)),
            root=maybe(TEXT),
            date=maybe(DATE),
            successor=maybe(TEXT),
            cash=FIGURE,
            ticker=maybe(TEXT),
            contract=maybe(TEXT),
        )
    ),
    "key_dates": record(**dict.fromkeys(KEY_DATES, maybe(DATE))),
    "background": TEXT,
}
_HELD = {
    "ref": TEXT,
    "generated": FLAG,
    "state": choice(["published", "withdrawn"]),
    "standing": choice(get_args(Standing)),
    "overtaken_by": maybe(TEXT, "The memo that superseded it or called it off."),
    "source": choice(Memo.Source),
}
_LEG_NOTES = {"lapses_on": "The last day on which it counts in the deliverable's value."}
_SETTLES = {
    "via": choice(get_args(Via)),
    "delayed": FLAG | {"description": "Whether it waits for a later memo to release it."},
}
_MOVEMENT = {
    "amount": maybe(DECIMAL, "Positive if it is received, and null until it is fixed."),
    **_SETTLES,
    "settles_on": maybe(DATE, "Null if it is delayed."),
    "released_on": maybe(DATE, "The date of the memo that ended its delay."),
    "memo": maybe(TEXT, "That memo."),
}
_DETAIL = {"field": maybe(TEXT), "code": TEXT, "message": TEXT}
_CAUTIONS = many(record(code=TEXT, message=TEXT))
_EARLIER_CONTRACTS = many(record(date=DATE, memo=TEXT, successor=TEXT)) | {
    "description": "Contracts that were open in the root before `date`, and may still be, now "
    "trade as `successor`. The rest of the answer is about those that came after them."
}
_DRAFT = {"id": WHOLE, "state": choice(Memo.State), "ref": maybe(TEXT), "edit": WHOLE}


def _shape_of(annotation: Any) -> Json:
    """The JSON of a dataclass's field."""
    if get_origin(annotation) is Literal:
        return choice(get_args(annotation))
    if NoneType in get_args(annotation):
        return maybe(_shape_of(get_args(annotation)[0]))
    return {str: TEXT, int: WHOLE, bool: FLAG, dt.date: DATE, Decimal: DECIMAL}[annotation]


def _leg(kind: LegKind) -> Json:
    annotations = get_type_hints(Leg)
    shapes = {name: _shape_of(annotations[name]) for name in LEG_FIELDS[kind]}
    for name in shapes.keys() & _LEG_NOTES.keys():
        shapes[name] = shapes[name] | {"description": _LEG_NOTES[name]}
    return record(kind=choice([kind]), **shapes | _SETTLES, approximate=FLAG)


SHAPES: dict[str, Json] = {
    "Error": record(error=record(code=TEXT, message=TEXT, details=many(record(**_DETAIL)))),
    "Leg": {"oneOf": [_leg(kind) for kind in LEG_FIELDS]},
    "Series": record(**_SERIES),
    "Reading": record(**_READING),
    "Memo": record(
        **_HELD,
        **_READING,
        local_ref=maybe(TEXT, "The reference that it had while it had no number."),
        settles=maybe(TEXT),
        composed_from=maybe(TEXT),
        cash_entered=maybe(DECIMAL, "On a notice, what one contract's estimated cash came to."),
        supersedes=many(TEXT),
        overruled=many(record(error=TEXT, reason=TEXT)),
        edits=many(record(field=TEXT, file=maybe(TEXT), now=maybe(TEXT))),
        version=WHOLE,
        published_at=TIME,
        withdrawn_because=maybe(TEXT),
    ),
    "MemoEntry": record(
        **_HELD,
        **_HEADING,
        effective_date=maybe(DATE),
        deliverable=maybe(TEXT),
        changes=many(TEXT),
        replaced_by=maybe(TEXT, "The memo that names this one as superseded."),
    ),
    "MemoPage": page("MemoEntry"),
    "Terms": record(
        symbol=TEXT,
        as_of=DATE,
        status=choice(get_args(Status)),
        successor=maybe(TEXT),
        memo=maybe(TEXT),
        earlier_contracts=_EARLIER_CONTRACTS,
        terms=maybe(ref("Series")),
        upcoming=many(record(**_SERIES, memo=TEXT, anticipated=FLAG)),
        fixed_later=maybe(
            record(
                memo=TEXT,
                **_CASH_IN_LIEU,
                cash=maybe(DECIMAL, "All that was released for one contract, once all is fixed."),
            ),
            "How what was pending was fixed.",
        ),
        restrictions=many(
            record(code=choice(ENDED_BY), **{"from": DATE}, through=maybe(DATE), memo=TEXT)
        ),
        conflicts=many(TEXT),
        not_followed_up=many(TEXT),
        cautions=_CAUTIONS,
        checked=maybe(
            record(
                date=DATE, result=choice(each for each in get_args(Result) if each != "adopted")
            ),
            "By the latest of OCC's daily reports, on or before `as_of`, that lists the root.",
        ),
        timeline=many(
            record(
                date=maybe(DATE),
                action=choice(get_args(Action)),
                memo=maybe(TEXT),
                summary=TEXT,
                why=TEXT,
                replaces=many(TEXT),
            )
        ),
    ),
    "ManyTerms": record({"cautions": _CAUTIONS}, results=many(ref("Terms")), not_found=many(TEXT)),
    "Change": record(
        id=WHOLE,
        at=TIME,
        action=choice(Change.Action),
        undo=maybe(choice(Memo.Undo), "Set where staff made this version to undo a mistake."),
        reason=maybe(TEXT),
        ref=maybe(TEXT),
        replaces=maybe(TEXT, "The reference of the version that a correction replaces."),
        memo=maybe(ref("Memo"), "The memo as this change left it, with today's standing."),
        symbols=many(TEXT) | {"description": "Those whose answers it changed."},
        daily_file=maybe(record(kind=choice(Report.Kind), date=DATE)),
        retirement=maybe(record(symbol=TEXT, date=DATE, reason=TEXT)),
        decision=maybe(record(root=TEXT, joins=maybe(TEXT, "The memo whose event it shares."))),
    ),
    "Event": record(
        date=DATE,
        type=choice(EVENT_TYPES),
        symbol=TEXT,
        successor=maybe(TEXT),
        memo=maybe(TEXT),
        summary=TEXT,
        cautions=_CAUTIONS,
    ),
    "EventPage": page("Event"),
    "ChangePage": page("Change", cursor=TEXT),
    "Contract": record(
        **dict.fromkeys(["osi", "root", "summary"], TEXT),
        expiration=DATE,
        right=choice(["call", "put"]),
        strike=DECIMAL,
        as_of=DATE,
        status=choice([*get_args(Status), "unknown"]),
        memo=maybe(TEXT),
        successor=maybe(TEXT),
        becomes=maybe(TEXT, "Its symbol now, if it was open when its root or its series moved."),
        earlier_contracts=_EARLIER_CONTRACTS,
        held_before=many(record(date=DATE, memo=TEXT, becomes=TEXT, contracts=DECIMAL))
        | {"description": "What one became, if held before a split, reduction or move that day."},
        notes=many(TEXT),
        cautions=_CAUTIONS,
        **dict.fromkeys(["strike_amount", "deliverable_value", "underlying_price"], FIGURE),
        intrinsic_value=maybe(DECIMAL, "Dollars a contract."),
        in_the_money=maybe(FLAG),
        automatic_exercise=maybe(FLAG, "Whether it would be, were it to expire at these prices."),
        parity_price=maybe(DECIMAL, "Where the one security's price makes exercise break even."),
        premium_amount=FIGURE,
        estimate=FLAG,
        missing_prices=many(TEXT),
        allocation=maybe(
            record(parts=many(record(ticker=TEXT, percent=DECIMAL, amount=DECIMAL)), caveat=TEXT)
        ),
        terms=maybe(ref("Series")),
    ),
    "Movement": {
        "oneOf": [
            record(kind=choice(["security"]), ticker=maybe(TEXT), name=maybe(TEXT), **_MOVEMENT),
            record(kind=choice(["strike"]), **_MOVEMENT, allocation=by_key(DECIMAL)),
            record(kind=choice(["cash"]), **_MOVEMENT),
        ]
    },
    "Exercise": record(
        osi=TEXT,
        side=choice(["exercised", "assigned"]),
        quantity=DECIMAL,
        date=DATE,
        booked_under=maybe(TEXT, "The root that the contract had on that date."),
        memo=maybe(TEXT, "The memo that gives its terms on that date."),
        summary=TEXT,
        problem=maybe(TEXT, "Why there are no movements."),
        cautions=_CAUTIONS,
        movements=many(ref("Movement")),
    ),
    "Exercises": record(
        columns=many(TEXT),
        results=many(
            record(
                row=WHOLE,
                cells=many(TEXT),
                problem=maybe(TEXT),
                exercise=maybe(ref("Exercise"), "Null where the row cannot be read."),
            )
        ),
        problems=WHOLE,
    ),
    "Position": record(
        {
            "new_cost": FIGURE | {"description": "Only with `cost_column`."},
            "deliverable": maybe(TEXT, "In words. This and the next two only with `prices`."),
            "underlying_price": FIGURE,
            "automatic_exercise": maybe(FLAG),
        },
        row=WHOLE,
        symbol=TEXT,
        quantity=TEXT,
        held=TEXT | {"description": "The quantity as written, with any side or short quantity."},
        new_symbol=maybe(TEXT),
        new_strike=FIGURE,
        new_quantity=maybe(WHOLE),
        memos=many(TEXT),
        reason=maybe(TEXT, "What its memos did."),
        problem=maybe(TEXT),
        caution=maybe(TEXT),
        cells=many(TEXT),
    ),
    "Positions": record(
        columns=many(TEXT),
        results=many(ref("Position")),
        changed=WHOLE,
        problems=WHOLE,
        cautions=WHOLE,
        understood=record(
            tables=many(
                record(
                    row=WHOLE,
                    sheet=maybe(TEXT),
                    columns=by_key(TEXT),
                    spellings=many(record(form=TEXT, example=TEXT)),
                    read_as=many(TEXT),
                    passed_over=maybe(TEXT, "What it lists, if not positions."),
                )
            ),
            options=WHOLE,
            options_on_futures=WHOLE,
            other_rows=WHOLE,
            in_doubt=many(TEXT) | {"description": "Values of `read_as` that would settle a row."},
            summary=TEXT,
        ),
    ),
    "Draft": record(
        **_DRAFT,
        approved_by=maybe(TEXT),
        replaces=maybe(TEXT, "The published memo of which this would be the next version."),
        findings=many(record(severity=choice(["error", "warning"]), **_DETAIL, overruled=FLAG)),
        impact=many(record(symbol=TEXT, before=TEXT, after=TEXT)),
        effect=maybe(
            record(
                digest=TEXT,
                rests_on_it=many(TEXT),
                warnings=many(TEXT),
                subscribers=WHOLE,
                unsent=maybe(TEXT, "Why it will alert nobody."),
            ),
            "The rest of what publishing would do.",
        ),
        memo=ref("Reading"),
    ),
    "DraftEntry": record(**_DRAFT, number=maybe(WHOLE), subject=TEXT, errors=WHOLE),
    "DraftPage": page("DraftEntry"),
    "Report": record(
        id=WHOLE,
        kind=choice(Report.Kind),
        date=DATE,
        state=choice(["counted", "waiting", "set_aside"]),
        roots=WHOLE,
        summary=TEXT,
    ),
    "Finalization": record(
        id=WHOLE,
        root=TEXT,
        prices=by_key(DECIMAL),
        cash=maybe(DECIMAL, "What the estimated cash of one contract came to."),
        date=DATE,
        settles=TEXT,
        status=choice(["awaiting approval", "queued", "done", "failed", "cancelled"]),
        error=maybe(TEXT),
        notice=maybe(TEXT),
        warnings=many(TEXT),
    ),
}
