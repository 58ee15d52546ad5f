from django.urls import path, re_path
from django.views.generic import RedirectView

from memos.api import base, published, schema, terms

app_name = "api"
urlpatterns = [
    path("terms/<str:symbol>/", terms.Terms.as_view(), name="terms"),
    path("memos/<str:ref>/", published.MemoDetail.as_view(), name="memo"),
    path("memos/", published.MemoList.as_view(), name="memos"),
    path("terms/", terms.ManyTerms.as_view(), name="many-terms"),
    path("changes/", published.ChangeList.as_view(), name="changes"),
    path("schema/", schema.Schema.as_view(), name="schema"),
    path("docs/", schema.browser, name="docs"),
    path("", RedirectView.as_view(pattern_name="api:docs"), name="root"),
    # Only with its slash, so that Django still adds a missing one.
    re_path(r"/\Z", base.Nowhere.as_view(), name="nowhere"),
]
