"""Memos set as PDFs."""
