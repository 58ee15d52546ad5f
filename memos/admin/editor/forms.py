"""One form for each part of a memo. An input's name is the path that findings use for it."""

import re
from dataclasses import asdict
from decimal import Decimal
from typing import Any

from django import forms

from adjustments import terms
from adjustments.findings import Finding
from adjustments.money import plain
from adjustments.osi import parse_contract
from adjustments.settlement import rules
from memos.admin.editor.layouts import layouts_with
from memos.inputs import DayInput, FigureInput, ListInput, SymbolInput, parse_figure
from memos.models import DeliverableLeg


def _kinds_by_leg_field() -> dict[str, list[str]]:
    """Which kinds of leg have each input. All have `size`, which is the quantity or the amount."""
    kinds: dict[str, list[str]] = {"working": ["cash"]}
    for kind, names in terms.LEG_FIELDS.items():
        for name in names:
            if name not in ("quantity", "amount"):
                kinds.setdefault(name, []).append(kind)
    return kinds


_KINDS_WITH = _kinds_by_leg_field()


class Cell(forms.BoundField):
    @property
    def needed(self) -> bool:
        """Whether publication, and not only saving, needs it."""
        return self.name in getattr(self.form, "needed", ())

    @property
    def only_in(self) -> str | None:
        """The layouts that show it, or None for all. What holds a value is never hidden."""
        blank = str(self.value() or "") in ("", "option", self.field.initial) and not self.errors
        # Left blank on a saved leg, these show what the rules give.
        answered = self.name in ("via", "delayed") and self.form.initial
        return layouts_with(self.name) if blank and not answered else None

    @property
    def leg_kinds(self) -> list[str]:
        """The kinds of leg that have this field. The style sheet hides it on the others."""
        return _KINDS_WITH.get(self.name, []) if isinstance(self.form, LegForm) else []

    def build_widget_attrs(self, attrs: dict[str, Any], widget: Any = None) -> dict[str, Any]:
        attrs = super().build_widget_attrs(attrs, widget)
        return attrs | {"aria-required": "true"} if self.needed else attrs


class PartForm(forms.Form):
    """The form for one part of a memo. `notes` are findings about the part as a whole."""

    bound_field_class = Cell
    needed: tuple[str, ...] = ()

    # A blank row is simply left out, so the browser must not insist on its fields.
    use_required_attribute = False

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.notes: list[Finding] = []
        self.field_notes: dict[str, list[Finding]] = {name: [] for name in self.fields}

    def add_prefix(self, field_name: str) -> str:
        return f"{self.prefix}.{field_name}" if self.prefix else field_name

    @property
    def cells(self) -> dict[str, tuple[forms.BoundField, list[Finding]]]:
        return {name: (self[name], notes) for name, notes in self.field_notes.items()}


class RowForm(PartForm):
    remove = forms.BooleanField(required=False)

    # A row with nothing typed in any of these is not there.
    essentials: tuple[str, ...] = ()

    @property
    def absent(self) -> bool:
        typed = any(str(self[name].data or "").strip() for name in self.essentials)
        return self.is_bound and (bool(self["remove"].data) or not typed)

    def full_clean(self) -> None:
        self.empty_permitted = self.absent
        super().full_clean()

    def has_changed(self) -> bool:
        return not self.absent

    def values(self) -> dict[str, Any]:
        return {name: value for name, value in self.cleaned_data.items() if name != "remove"}


class MemoForm(PartForm):
    number = forms.IntegerField(
        required=False,
        min_value=0,
        max_value=999_999_999,
        widget=forms.TextInput,
        help_text="OCC's, if it has one.",
    )
    date = DayInput(required=False, help_text="Of the memo itself.")
    revision = forms.ChoiceField(
        required=False,
        label="Issued as",
        choices=[("", "First issue"), ("update", "Update"), ("correction", "Correction")],
    )
    anticipated = forms.BooleanField(required=False)
    subject = forms.CharField(required=False)
    issuer = forms.CharField(required=False, help_text="The company, as the subject names it.")
    kinds = forms.MultipleChoiceField(
        required=False,
        choices=[(kind.value, kind.label) for kind in terms.Kind if kind != terms.Kind.OPENING],
        widget=forms.CheckboxSelectMultiple,
    )
    symbols = ListInput(required=False, label="Other symbols")
    references = ListInput(required=False, label="Cites memos")
    supersedes = ListInput(required=False, label="Supersedes memos")
    settles = SymbolInput(required=False, label="Settles memo")
    composed_from = forms.CharField(required=False, label="Composed from the deliverable")
    cash_entered = FigureInput(required=False, label="Cash distribution")
    background = forms.CharField(required=False, widget=forms.Textarea(attrs={"rows": 7}))

    needed = ("date", "subject")

    @staticmethod
    def initial_for(memo: terms.Memo) -> dict[str, Any]:
        roots = {root for series in memo.series for root in series.roots}
        shown = {name: getattr(memo, name) for name in MemoForm.base_fields}
        return shown | {"symbols": [symbol for symbol in memo.symbols if symbol not in roots]}

    def clean_references(self) -> tuple[int, ...]:
        numbers = self.cleaned_data["references"]
        if not all(re.fullmatch(r"[0-9]{1,9}", number) for number in numbers):
            raise forms.ValidationError("Give official memo numbers, such as 47677.")
        return tuple(map(int, numbers))

    def values(self) -> dict[str, Any]:
        data = self.cleaned_data
        return data | {
            "kinds": tuple(map(terms.Kind, data["kinds"])),
            "background": data["background"].replace("\r\n", "\n"),
            **{
                name: data[name] or None
                for name in ("issuer", "revision", "settles", "composed_from")
            },
        }


class KeyDatesForm(PartForm):
    vote = DayInput(required=False, label=terms.KEY_DATES["vote"])
    record = DayInput(required=False, label=terms.KEY_DATES["record"])
    payable = DayInput(required=False, label=terms.KEY_DATES["payable"])
    ex = DayInput(required=False, label=terms.KEY_DATES["ex"])
    election = DayInput(required=False, label=terms.KEY_DATES["election"])


class DelayForm(PartForm):
    delayed_from = DayInput(required=False, label="Cash owed from")
    delayed_through = DayInput(required=False, label="Cash owed through")
    shares_settled_through = DayInput(required=False)
    undated = forms.BooleanField(required=False, label="It fixes cash, but gives no dates")

    def cash(self, prices: tuple[terms.FractionPrice, ...]) -> terms.CashInLieu | None:
        days = {name: day for name, day in self.cleaned_data.items() if name != "undated"}
        said = prices or any(self.cleaned_data.values())
        return terms.CashInLieu(prices, **days) if said else None


class PriceForm(RowForm):
    ticker = SymbolInput()
    fraction = FigureInput(required=False)
    price = FigureInput(required=False)
    fee = FigureInput(required=False)
    amount = FigureInput(required=False)

    essentials = ("ticker", "fraction", "price", "fee", "amount")


class DirectiveForm(RowForm):
    kind = forms.ChoiceField(
        label="What it does",
        choices=[
            ("", "Choose one"),
            ("call_off", "Calls the event off"),
            ("postpone", "Moves the event to"),
            ("expire", "Brings expiry forward to"),
            ("consolidate", "Consolidates the root on"),
            ("move_series", "Moves one FLEX series on"),
            ("extend", "Extends rights or warrants to"),
            ("keep_multiplier", "Leaves the multiplier as it was"),
            ("broker_to_broker", "Begins broker-to-broker settlement on"),
            ("end_broker_to_broker", "Ends broker-to-broker settlement on"),
            ("no_automatic_exercise", "Suspends automatic exercise on"),
            ("resume_automatic_exercise", "Resumes automatic exercise on"),
        ],
    )
    date = DayInput(required=False)
    root = SymbolInput(required=False)
    successor = SymbolInput(required=False, label="Into root")
    cash = FigureInput(required=False, label="Cash delivered")
    ticker = SymbolInput(required=False, label="Their ticker")
    contract = SymbolInput(required=False, label="Series, by its old symbol")

    essentials = ("kind", "date", "root", "successor", "cash", "ticker", "contract")

    def clean_contract(self) -> str:
        """Any vendor's spelling is kept as the standard one. The checks refuse what is neither."""
        typed: str = self.cleaned_data["contract"]
        contract = parse_contract(typed)
        return contract.osi if contract else typed

    def directive(self) -> terms.Directive:
        data = self.values()
        return terms.Directive(**{name: value for name, value in data.items() if value != ""})


class SeriesForm(RowForm):
    old_symbol = SymbolInput(help_text="Before this memo.")
    symbol = SymbolInput(required=False, label="New symbol", help_text="The same, if it stays.")
    product = forms.ChoiceField(choices=[("option", "Options"), ("future", "Futures")])
    effective_date = DayInput(required=False, help_text="Blank if anticipated.")
    symbol_date = DayInput(required=False, label="New symbol from", help_text="If that is later.")
    accelerated_to = DayInput(
        required=False, label="Early expiry", help_text="If the memo gives it."
    )
    multiplier = FigureInput(required=False, initial="100", help_text="150 after a 3 for 2 split.")
    contract_multiplier = FigureInput(initial="1", help_text="New for each old one.")
    strike_divisor = FigureInput(initial="1", help_text="1 for no change.")
    strike_reduction = FigureInput(initial="0", help_text="Dollars a share.")
    formula = forms.CharField(
        required=False,
        label="Formula, as printed",
        help_text="Such as 0.1191 (CVX). The amounts above are checked against it.",
    )
    example = forms.CharField(required=False, label="Worked example, as printed")
    strikes = forms.CharField(
        required=False,
        label="Strike table: an old and a new strike on each line",
        widget=forms.Textarea(attrs={"rows": 5}),
    )

    essentials = ("old_symbol", "symbol", "effective_date", "formula", "example", "strikes")
    needed = ("old_symbol", "symbol", "effective_date")
    has_rows = False

    @property
    def absent(self) -> bool:
        return bool(self["remove"].data) or (super().absent and not self.has_rows)

    @staticmethod
    def initial_for(series: terms.Series) -> dict[str, Any]:
        table = "\n".join(f"{plain(old)} {plain(new)}" for old, new in series.strikes)
        same_day = series.symbol_date == series.effective_date
        return asdict(series) | {
            "strikes": table,
            "symbol_date": None if same_day else series.symbol_date,
        }

    def clean_symbol(self) -> str | None:
        return self.cleaned_data["symbol"] or None

    def clean_strikes(self) -> tuple[tuple[Decimal, Decimal], ...]:
        table: dict[Decimal, Decimal] = {}
        for line in filter(str.strip, self.cleaned_data["strikes"].splitlines()):
            pair = [parse_figure(word) for word in line.split()]
            if len(pair) != 2 or pair[0] in table:
                raise forms.ValidationError(
                    f'"{line}": give each old strike once, with its new one.'
                )
            table[pair[0]] = pair[1]
        return tuple(table.items())


# The style sheet tells an empty amount by its placeholder, and shows the next blank leg after it.
_AMOUNT = {"inputmode": "decimal", "autocomplete": "off", "placeholder": " "}
_WHEN = {False: "on time", True: "delayed"}


class LegForm(RowForm):
    kind = forms.ChoiceField(choices=DeliverableLeg.Kind.choices)
    size = FigureInput(required=False, label="Amount", widget=forms.TextInput(_AMOUNT))
    ticker = SymbolInput(required=False)
    name = forms.CharField(required=False)
    cusip = SymbolInput(required=False, label="CUSIP")
    security_type = forms.ChoiceField(
        required=False, label="Type", choices=[("", "Not stated"), *terms.SECURITY_TYPES.items()]
    )
    lapses_on = DayInput(required=False, label="Lapses after")
    fee = FigureInput(required=False)
    working = forms.CharField(required=False, label="Arithmetic, as printed")
    approximate = forms.BooleanField(required=False, label="Approx.")
    via = forms.ChoiceField(
        required=False, label="Settles", choices=[("", "by the rules"), *rules.VIAS.items()]
    )
    delayed = forms.TypedChoiceField(
        required=False,
        label="When",
        choices=[("", "by the rules"), *_WHEN.items()],
        coerce=lambda posted: posted == "True",
        empty_value=None,
    )

    essentials = ("size", *_KINDS_WITH)

    @property
    def absent(self) -> bool:
        # Cash of an amount not yet known has nothing typed but its kind.
        return bool(self["remove"].data) or (super().absent and self["kind"].data != "cash")

    @staticmethod
    def initial_for(leg: terms.Leg) -> dict[str, Any]:
        return asdict(leg) | {
            "size": leg.size,
            "delayed": "" if leg.delayed is None else str(leg.delayed),
        }

    def show_rules(self, leg: terms.Leg, series: terms.Series) -> None:
        """Puts what the rules give for this leg into the choices that leave it to them."""
        usual = {
            "via": rules.VIAS[rules.usual_via(leg)],
            "delayed": _WHEN[rules.usually_delayed(leg, series)],
        }
        for name, answer in usual.items():
            field: Any = self.fields[name]
            field.choices = [("", f"{answer} (rules)"), *field.choices[1:]]

    def clean(self) -> None:
        kind = self.cleaned_data.get("kind")
        for name, kinds in _KINDS_WITH.items():
            if kind and kind not in kinds and self.cleaned_data.get(name):
                self.add_error(name, "This kind of leg has none. Clear it, or change the kind.")

    def leg(self) -> terms.Leg:
        data = self.values()
        data["amount" if data["kind"] == "cash" else "quantity"] = data.pop("size")
        return terms.Leg(**{name: value for name, value in data.items() if value != ""})


class AllocationForm(RowForm):
    ticker = SymbolInput()
    percent = FigureInput()

    essentials = ("ticker", "percent")
