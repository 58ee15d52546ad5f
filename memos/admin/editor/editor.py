"""All the forms of one memo, to and from its values."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import asdict
from typing import Any, Generic, TypeVar

from django.http import QueryDict

from adjustments import terms
from adjustments.findings import Finding
from memos.admin.editor.forms import (
    AllocationForm,
    DelayForm,
    DirectiveForm,
    KeyDatesForm,
    LegForm,
    MemoForm,
    PartForm,
    PriceForm,
    RowForm,
    SeriesForm,
)

Row = TypeVar("Row", bound=RowForm)
# Past this many, a row is made only if it was posted, so that a false count costs little.
MOST_ROWS = 200


class Rows(Generic[Row]):
    """A list of like forms. Django's formsets cannot be nested, nor named by path."""

    def __init__(
        self, form: type[Row], prefix: str, data: QueryDict | None, initial: list[dict[str, Any]]
    ) -> None:
        self.prefix = prefix
        self.notes: list[Finding] = []
        if data is None:
            self.forms = [
                form(prefix=f"{prefix}.{at}", initial=row) for at, row in enumerate(initial)
            ]
        else:
            self.forms = []
            for at in range(_count(data, prefix)):
                row = form(data, prefix=f"{prefix}.{at}")
                if at >= MOST_ROWS and not any(row.add_prefix(name) in data for name in row.fields):
                    break
                self.forms.append(row)

    @property
    def present(self) -> list[Row]:
        return [form for form in self.forms if not form.absent]


def _count(data: QueryDict, prefix: str) -> int:
    text = data.get(f"{prefix}.count", "")
    return int(text) if re.fullmatch(r"[0-9]{1,4}", text) else 0


def with_row_added(data: QueryDict, prefix: str) -> QueryDict:
    """A new series starts as a copy of the last, since most are FLEX twins."""
    grown, count = data.copy(), _count(data, prefix)
    grown[f"{prefix}.count"] = str(count + 1)
    new, last = f"{prefix}.{count}.", f"{prefix}.{count - 1}."
    grown[f"{new}remove"] = ""
    if prefix == "series":
        for name, field in SeriesForm.base_fields.items():
            grown[new + name] = field.initial or ""
        for key in data:
            name = key.removeprefix(last)
            if name != key and name not in ("old_symbol", "symbol", "remove"):
                grown[new + name] = data.get(key, "")
    return grown


class SeriesEditor:
    def __init__(
        self, form: SeriesForm, data: QueryDict | None, series: terms.Series | None
    ) -> None:
        legs = [LegForm.initial_for(leg) for leg in series.legs] if series else [{}, {}, {}]
        shares = [{"ticker": t, "percent": p} for t, p in series.allocations] if series else []
        self.form = form
        self.legs = Rows(LegForm, f"{form.prefix}.legs", data, legs)
        if series:
            for row, leg in zip(self.legs.forms, series.legs, strict=True):
                row.show_rules(leg, series)
        self.allocations = Rows(AllocationForm, f"{form.prefix}.allocations", data, shares)
        form.has_rows = bool(self.legs.present or self.allocations.present)

    def is_valid(self) -> bool:
        forms = [self.form, *self.legs.present, *self.allocations.present]
        seen = set()
        for form in self.allocations.present:
            if form.is_valid():
                if form.cleaned_data["ticker"] in seen:
                    form.add_error("ticker", "This ticker already has an allocation.")
                seen.add(form.cleaned_data.get("ticker"))
        return all(form.is_valid() for form in forms)

    def value(self) -> terms.Series:
        shares = [form.cleaned_data for form in self.allocations.present]
        return terms.Series(
            **self.form.values(),
            legs=tuple(form.leg() for form in self.legs.present),
            allocations=tuple((share["ticker"], share["percent"]) for share in shares),
        )


class Editor:
    """Shows `memo`, or a blank one, unless there is posted `data` to keep."""

    def __init__(self, memo: terms.Memo | None = None, data: QueryDict | None = None) -> None:
        cash = (memo and memo.cash_in_lieu) or terms.CashInLieu()
        self.form = MemoForm(data, initial=MemoForm.initial_for(memo or terms.Memo()))
        undated = {"undated": bool(memo and memo.cash_in_lieu == terms.CashInLieu())}
        self.delay = DelayForm(data, prefix="cash_in_lieu", initial=asdict(cash) | undated)
        dates = asdict(memo.key_dates) if memo else {}
        self.key_dates = KeyDatesForm(data, prefix="key_dates", initial=dates)
        self.prices = Rows(PriceForm, "cash_in_lieu.prices", data, [*map(asdict, cash.prices)])
        said = [*map(asdict, memo.directives)] if memo else []
        self.directives = Rows(DirectiveForm, "directives", data, said)
        initial = [SeriesForm.initial_for(one) for one in memo.series] if memo else [{}]
        self.rows = Rows(SeriesForm, "series", data, initial)
        self.series = [
            SeriesEditor(form, data, memo.series[at] if memo and data is None else None)
            for at, form in enumerate(self.rows.forms)
        ]

    @property
    def fixes_cash(self) -> bool:
        return bool(self.prices.forms or any(field.value() for field in self.delay))

    @property
    def has_key_dates(self) -> bool:
        return any(field.value() for field in self.key_dates)

    def is_valid(self) -> bool:
        parts: list[PartForm | SeriesEditor] = [self.form, self.delay, self.key_dates]
        parts += [*self.prices.present, *self.directives.present]
        # Every part is asked, so that each marks its own faults.
        verdicts = [part.is_valid() for part in parts + list(self._kept())]
        return all(verdicts)

    def _kept(self) -> list[SeriesEditor]:
        return [one for one in self.series if not one.form.absent]

    def value(self) -> terms.Memo:
        prices = tuple(terms.FractionPrice(**form.values()) for form in self.prices.present)
        return terms.Memo(
            **self.form.values(),
            series=tuple(one.value() for one in self._kept()),
            directives=tuple(form.directive() for form in self.directives.present),
            cash_in_lieu=self.delay.cash(prices),
            key_dates=terms.KeyDates(**self.key_dates.cleaned_data),
        )

    def _groups(self) -> Iterator[Rows[Any]]:
        yield from (self.prices, self.directives, self.rows)
        for one in self.series:
            yield from (one.legs, one.allocations)

    def attach(self, findings: Iterable[Finding]) -> dict[Finding, str]:
        """Put each finding beside its field, or the nearest part. Returns the id of each place."""
        places: dict[str, list[Finding]] = {group.prefix: group.notes for group in self._groups()}
        forms: list[PartForm] = [self.form, self.delay, self.key_dates]
        for form in (*forms, *(form for group in self._groups() for form in group.forms)):
            places[form.prefix or ""] = form.notes
            places |= {form.add_prefix(name): notes for name, notes in form.field_notes.items()}
        ids = {}
        for finding in findings:
            path = re.sub(r"(legs\.\d+)\.(quantity|amount)$", r"\1.size", finding.field)
            while path not in places:
                path = path.rpartition(".")[0]
            places[path].append(finding)
            ids[finding] = path and f"id_{path}"
        return ids
