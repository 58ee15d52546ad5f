"""Applies occasions in order of date, and writes each root's steps."""
