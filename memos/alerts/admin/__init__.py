"""Staff screens for alerts."""

from memos.alerts.admin import deliveries, subscribers, webhooks

__all__ = ["deliveries", "subscribers", "webhooks"]
