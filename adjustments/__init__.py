"""The arithmetic of contract adjustments: plain functions over frozen values."""
