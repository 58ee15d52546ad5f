from memos.models.daily_files import Listing, Report, ReportDays, Reprieve
from memos.models.derived import (
    AnswerSource,
    Holding,
    Mention,
    StoredAnswer,
    StoredEvent,
    SymbolStep,
)
from memos.models.desk import PutAway
from memos.models.finalization import Finalization, PendingCashInLieu
from memos.models.hand_off import Message, Proposal
from memos.models.imports import Batch, BatchFile, KnownMemo
from memos.models.jobs import Heartbeat, Job
from memos.models.memo import Memo, Original, Overrule
from memos.models.records import Change, Counter, Decision, LogEntry, Retirement
from memos.models.search import SearchEntry
from memos.models.series import DeliverableLeg, FractionPrice, Series, SettlementAllocation, Strike
from memos.models.site import SiteSettings
from memos.models.upgrades import ChangedAnswer, Upgrade

__all__ = [
    "AnswerSource",
    "Batch",
    "BatchFile",
    "Change",
    "ChangedAnswer",
    "Counter",
    "Decision",
    "DeliverableLeg",
    "Finalization",
    "FractionPrice",
    "Heartbeat",
    "Holding",
    "Job",
    "KnownMemo",
    "Listing",
    "LogEntry",
    "Memo",
    "Mention",
    "Message",
    "Original",
    "Overrule",
    "PendingCashInLieu",
    "Proposal",
    "PutAway",
    "Report",
    "ReportDays",
    "Reprieve",
    "Retirement",
    "SearchEntry",
    "Series",
    "SettlementAllocation",
    "SiteSettings",
    "StoredAnswer",
    "StoredEvent",
    "Strike",
    "SymbolStep",
    "Upgrade",
]
