from django.urls import path, re_path

from memos.pages import coverage, exercises, lists, memo, pdf, positions, symbol, upcoming

urlpatterns = [
    path("", lists.home, name="home"),
    path("symbols/<str:symbol>/", symbol.symbol, name="symbol"),
    path("memos/<slug:ref>/", memo.memo, name="memo"),
    path("memos/<slug:ref>/pdf/", pdf.pdf, name="pdf"),
    path("memos/<slug:ref>/original/", memo.original, name="original"),
    path("memos/<slug:ref>/versions/", memo.versions, name="versions"),
    path("memos/<slug:ref>/versions/<int:number>/", memo.version, name="version"),
    path(
        "memos/<slug:ref>/versions/<int:number>/original/", memo.original, name="version-original"
    ),
    path("upcoming/", upcoming.upcoming, name="upcoming"),
    path("positions/", positions.positions, name="positions"),
    path("exercises/", exercises.exercises, name="exercises"),
    path("pending/", upcoming.pending, name="pending"),
    path("coverage/", coverage.coverage, name="coverage"),
    re_path(r"^infomemos/?$", memo.by_number, name="infomemos"),
]
