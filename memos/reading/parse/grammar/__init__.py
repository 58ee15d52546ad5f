"""The second stage: each section to its values."""
