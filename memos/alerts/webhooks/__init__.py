"""Alerts to programs, by the Standard Webhooks specification."""
