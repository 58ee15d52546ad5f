"""Telling people and programs what changed: feeds, mail and webhooks."""
