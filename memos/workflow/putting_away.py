"""Taking an item off the desk without acting on it, and bringing it back."""

from memos.models import PutAway
from memos.store.database.lock import writing
from memos.workflow.audit_log import log
from memos.workflow.errors import ActionRefused
from memos.workflow.permissions import Actor, require


def put_away(panel: str, key: object, label: str, reason: str, user: Actor) -> None:
    require(user, "publish_memo")
    if not (reason := reason.strip()):
        raise ActionRefused("Say why you are putting it away.")
    defaults = {"label": label, "reason": reason, "by": str(user or "(system)")}
    with writing():
        row, new = PutAway.objects.get_or_create(panel=panel, key=str(key), defaults=defaults)
        if new:
            log(user, "put away an item", row, note=reason)


def bring_back(row: PutAway, user: Actor) -> None:
    require(user, "publish_memo")
    with writing():
        log(user, "brought back an item", row)
        row.delete()


def keys_put_away(panel: str) -> set[str]:
    return set(PutAway.objects.filter(panel=panel).values_list("key", flat=True))
