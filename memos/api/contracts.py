"""One contract worked out, and a file of positions converted."""

from decimal import Decimal
from typing import Any

from django.http import FileResponse, Http404, HttpResponseBase
from rest_framework import serializers
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request

from adjustments.calculator import calculate, calculation_json
from adjustments.contracts import StrayPrice
from adjustments.osi import parse_contract
from memos.api.base import Endpoint, cleaned
from memos.api.inputs import ContractQuery, Day, Input, Upload, as_of
from memos.api.schema import described, in_path
from memos.api.shapes import TEXT, ref
from memos.positions.conversion import MAX_BYTES, Conversion
from memos.positions.results import csv_response, finished, json_pieces
from memos.reading.result import Refused
from memos.store.documents import dumps
from memos.store.timelines import timelines


class ContractDetail(Endpoint):
    query = ContractQuery

    @described(
        "Get contract",
        "Contracts",
        "Contract",
        in_path("osi", "A contract symbol, as any vendor spells it.", "CVX1201218C00010000"),
        ContractQuery,
        errors=[404, 422],
    )
    def get(self, request: Request, osi: str) -> HttpResponseBase:
        """What exercising costs and delivers and, with prices, what that is worth.

        Amounts are dollars a contract. Where no memo gives undisputed terms they are null, and
        `summary` says why.
        """
        contract = parse_contract(osi)
        if contract is None:
            raise Http404(f'"{osi}" is not a contract symbol, such as GE270115C00340000.')
        prices: dict[str, Decimal] = {}
        for pair in self.params.get("price", []):
            name, _, price = pair.upper().rpartition(":")
            if prices.setdefault(name, Decimal(price)) != Decimal(price):
                raise Refused("wrong_price", f"{name} is given two prices.")
        timeline_of = timelines(self.params.get("known_at"))
        try:
            done = calculate(timeline_of, contract, as_of(self.params), prices)
        except StrayPrice as problem:
            raise Refused("wrong_price", str(problem)) from None
        return self.tagged(dumps(calculation_json(done, self.params.get("premium"))))


class PositionsFile(Input):
    file = Upload(help_text="CSV or .xlsx, with columns of contract symbols and quantities.")
    format = serializers.ChoiceField(["json", "csv"], required=False)

    def get_fields(self) -> dict[str, Any]:
        # `from` cannot be the name of an attribute.
        start = Day(help_text="The positions are as at the close of this date.")
        return {"from": start, "to": Day(), **super().get_fields()}


class Positions(Endpoint):
    scope = "bulk"
    parser_classes = [MultiPartParser]

    @described(
        "Convert positions",
        "Contracts",
        {(200, "application/json"): ref("Positions"), (200, "text/csv"): TEXT},
        errors=[413, 415, 422],
        request=PositionsFile,
    )
    def post(self, request: Request) -> HttpResponseBase:
        """Each position's new symbol, strike and quantity. The file is not stored.

        A row that cannot be converted has a `problem`, and stops no other.
        """
        given = cleaned(PositionsFile, request.data)
        conversion = Conversion(given["file"].read(MAX_BYTES + 1), given["from"], given["to"])
        self.headers["Cache-Control"] = "no-store"
        if given.get("format") == "csv":
            return csv_response(conversion.csv())
        return FileResponse(finished(json_pieces(conversion)), content_type="application/json")
