"""What an exercise or an assignment delivers and receives, for one or for a file of them."""

from django.http import FileResponse, HttpResponseBase
from django.utils import timezone
from rest_framework import serializers
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request

from adjustments.settlement.exercises import MAX_QUANTITY, settle
from adjustments.settlement.statement import exercise_json
from memos.api.base import PublicEndpoint, cleaned
from memos.api.contracts import contract_named
from memos.api.inputs import Day, Input, Moment, Upload
from memos.api.known_at import TakesKnownAt
from memos.api.schema import described, in_path
from memos.api.shapes import TEXT, ref
from memos.exercises.reading import DATE_ORDERS
from memos.exercises.settling import Settlement
from memos.positions.results import csv_response, finished
from memos.store.history.timelines import timelines
from memos.store.records.documents import dumps


class ExerciseQuery(Input):
    side = serializers.ChoiceField(["exercised", "assigned"])
    quantity = serializers.IntegerField(
        default=1, min_value=1, max_value=MAX_QUANTITY, help_text="How many contracts."
    )
    date = Day(required=False, help_text="Of the exercise. Today in New York by default.")
    known_at = Moment(required=False, help_text="Use only what was published here by this time.")


class ExerciseDetail(TakesKnownAt):
    query = ExerciseQuery

    @described(
        "Get exercise",
        "Contracts",
        "Exercise",
        in_path("osi", "A contract symbol, as any vendor spells it.", "CVX1201218C00007500"),
        ExerciseQuery,
        errors=[404],
    )
    def get(self, request: Request, osi: str) -> HttpResponseBase:
        """What changes hands, when and through whom. A positive `amount` is received.

        Where no memo gives undisputed terms there are no `movements`, and `problem` says why.
        """
        given = self.params or cleaned(self.query, {})
        day = given.get("date") or timezone.localdate()
        timeline_of, contract = timelines(self.known_at), contract_named(osi)
        done = settle(timeline_of, contract, given["side"], given["quantity"], day)
        return self.tagged(dumps(self.cautioned(exercise_json(done))))


class ExercisesFile(Input):
    file = Upload(help_text="CSV or .xlsx, with the columns contract, side, quantity and date.")
    format = serializers.ChoiceField(["json", "csv"], required=False)
    read_as = serializers.ChoiceField(
        [*DATE_ORDERS], required=False, help_text="For dates that have two readings."
    )


class Exercises(PublicEndpoint):
    throttle_scope = "bulk"
    parser_classes = [MultiPartParser]

    @described(
        "Settle exercises",
        "Contracts",
        {(200, "application/json"): ref("Exercises"), (200, "text/csv"): TEXT},
        errors=[413, 415, 422],
        request=ExercisesFile,
    )
    def post(self, request: Request) -> HttpResponseBase:
        """The movements of each row. The file is not stored.

        A row that cannot be settled has a `problem`, and stops no other.
        """
        given = cleaned(ExercisesFile, request.data)
        settlement = Settlement(given["file"], given.get("read_as", ""))
        self.headers["Cache-Control"] = "no-store"
        if given.get("format") == "csv":
            return csv_response(settlement.csv(), "exercises.csv")
        return FileResponse(finished(settlement.json()), content_type="application/json")
