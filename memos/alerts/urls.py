from django.urls import path

from memos.alerts.feeds import atom, calendar
from memos.alerts.mail import views

urlpatterns = [
    path("feed.atom", atom.of_search, name="feed"),
    path("symbols/<str:symbol>/feed.atom", atom.of_symbol, name="symbol-feed"),
    path("symbols/<str:symbol>/calendar.ics", calendar.of_symbol, name="symbol-calendar"),
    path("calendar.ics", calendar.of_search, name="calendar"),
    path("alerts/", views.sign_up, name="alerts"),
    path("alerts/confirm/<slug:token>/", views.confirm, name="alerts-confirm"),
    path("alerts/manage/<slug:token>/", views.manage, name="alerts-manage"),
    path("alerts/unsubscribe/<slug:token>/", views.unsubscribe, name="alerts-unsubscribe"),
]
