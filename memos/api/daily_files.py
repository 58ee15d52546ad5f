"""Loading OCC's daily files."""

from django.http import HttpResponseBase
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request

from adjustments.serial import scalar
from memos.api.base import answer_with, cleaned
from memos.api.inputs import Day, Input, Upload
from memos.api.schema import described
from memos.api.shapes import ref
from memos.api.staff import StaffEndpoint
from memos.reading.sizes import check_size
from memos.workflow.daily_files import import_report


class ReportFile(Input):
    file = Upload(help_text="The Equity Special Settlements report, or the directory.")
    date = Day(required=False, help_text="The day of a directory whose name has none.")


class Reports(StaffEndpoint):
    required_permission = "publish_memo"
    parser_classes = [MultiPartParser]

    @described(
        "Load daily file",
        "Publishing",
        {200: ref("Report"), 201: ref("Report")},
        errors=[401, 403, 413, 415, 422],
        request=ReportFile,
    )
    def post(self, request: Request) -> HttpResponseBase:
        """Check the site against one of OCC's daily files: 201. One that is already held: 200.

        A directory that seems to have lost part of its roots is kept, in the state `waiting`.
        """
        given = cleaned(ReportFile, request.data)
        check_size((file := given["file"]).size)
        taken = import_report(file.read(), file.name, self.actor, given.get("date"))
        report = taken.report
        found = {
            "id": report.pk,
            "kind": report.kind,
            "date": scalar(report.day),
            "state": report.state,
            "roots": report.roots,
            "summary": str(taken),
        }
        return answer_with(found, 201 if taken.new else 200)
