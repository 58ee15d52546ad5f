"""What staff are shown before they act."""

from dataclasses import replace

from memos.alerts.models import Subscriber, Webhook
from memos.models import Memo
from memos.store.records.rows import value_of
from memos.web.screens import url_of
from memos.workflow import publishing
from memos.workflow.amending import actions
from memos.workflow.amending.approvals import effect_of
from memos.workflow.drafting import drafts
from tests.support.actions import drafted, finalized, published, uploaded
from tests.support.forms import submit
from tests.support.members import with_token
from tests.support.values import memo, series

PENDING = "Delivers 11 CVX + cash in lieu of 0.91 CVX (memo 47677)."


def spans(effect, symbol):
    [shift] = [each for each in effect.shifts if each.symbol == symbol]
    return [(each.days, each.before, each.after) for each in shift.spans]


def test_a_draft_carries_its_impact_and_a_changed_one_is_refused(approver):
    api = with_token(approver)
    url = f"/api/v1/drafts/{uploaded('noble-adjustment').pk}/"
    draft = api.get(url).json()
    assert [each["symbol"] for each in draft["impact"]] == ["CVX1", "1CVX1", "NBL", "1NBL"]
    assert draft["impact"][0] == {
        "symbol": "CVX1",
        "before": "From October 5, 2020: No adjusted terms.",
        "after": f"From October 5, 2020: {PENDING}",
    }
    published(memo(47800, "2020-11-02", series("CVX1>NEW1", "11 NEW + ~0.91 NEW", "2020-11-03")))
    refused = api.post(f"{url}publish/", {"shown": draft["effect"]["digest"]}, "application/json")
    assert (refused.status_code, refused.json()["error"]["code"]) == (409, "stale")
    effect = api.get(url).json()["effect"]
    assert effect["rests_on_it"] == ["47800"]
    done = api.post(f"{url}publish/", {"shown": effect["digest"]}, "application/json").json()
    assert (done["state"], done["impact"]) == ("published", [])


def test_a_withdrawal_shows_twins_what_rests_on_it_and_who_will_hear(noble):
    notice = finalized()
    for at, symbols in enumerate([["NBL"], [], ["USO"]]):
        Subscriber.objects.create(email=f"{at}@example.com", symbols=symbols)
    Webhook.objects.create(name="mirror", url="https://mirror.invalid/")
    effect = effect_of(actions.Withdraw(noble.pk))
    first, later = spans(effect, "1CVX1")
    assert first == ("From October 5, 2020 through October 13, 2020", PENDING, first[2])
    assert later[2].startswith("No terms can be given.")
    assert ([each["ref"] for each in effect.resting], effect.readers) == ([notice.ref], 3)
    assert effect_of(actions.Withdraw(notice.pk)).warnings == [
        "Cash in lieu for CVX1 and 1CVX1 will be pending again."
    ]


def test_a_detail_that_the_words_leave_out_is_named(noble):
    value = value_of(noble)
    shares, fraction = value.series[0].legs
    legs = (replace(shares, cusip="046353108"), fraction)
    value = replace(value, series=(replace(value.series[0], legs=legs), value.series[1]))
    draft = drafts.save_draft(drafts.start_correction(noble, None), value, None)
    [(_, before, after)] = spans(publishing.effect_of(draft), "CVX1")
    assert (before[-24:], after[-24:]) == ("Leg 1, CUSIP: 166764100.", "Leg 1, CUSIP: 046353108.")


def test_proposed_terms_and_a_mere_notice_say_what_they_are():
    proposal = drafted(memo(1, "2020-10-09", series("OLD>NEW1", "59 NEW"), anticipated=True))
    assert spans(publishing.effect_of(proposal), "OLD") == [
        ("Anticipated", "Nothing.", "Would deliver 59 NEW (memo 1).")
    ]
    assert publishing.effect_of(uploaded("general-notice")).shifts == []
    assert publishing.effect_of(drafted(memo(2, None))) is None


def test_an_effect_that_has_changed_is_shown_again(noble, admin_client):
    url = f"/admin/memos/memo/{noble.pk}/withdraw/"
    opened = admin_client.get(url)
    finalized()
    again = submit(admin_client, url, {"reason": "A slip"}, opened, action="confirm")
    assert "the effect has changed" in again.text
    assert "N-2020-0001" in again.text
    assert Memo.objects.published().filter(pk=noble.pk).exists()
    submit(admin_client, url, page=again, action="confirm")
    assert not Memo.objects.published().filter(pk=noble.pk).exists()


def test_a_form_sent_twice_makes_one_draft_and_no_clash(admin_client):
    add = "/admin/memos/memo/add/"
    for url in (add, None):
        url = url or url_of(Memo.objects.get())
        opened = admin_client.get(url)
        for _ in range(2):
            assert "The draft is saved" in submit(admin_client, url, {"subject": url}, opened).text
    submit(admin_client, add, {"subject": add})
    assert Memo.objects.count() == 2


def test_another_notice_taking_the_next_reference_is_no_change_of_effect(noble, admin_client):
    published(memo(1, "2020-04-22", series("USO>USO1", "12 USO + ~0.5 USO", "2020-04-29")))
    url = "/admin/memos/pendingcashinlieu/CVX1/"
    shown = submit(admin_client, url, {"price.CVX": "72.96", "date": "2020-10-14"})
    finalized("USO1", "2020-05-06", USO="20")
    assert "Queued" in submit(admin_client, url, page=shown, action="confirm").text
