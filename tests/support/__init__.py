"""What the tests share."""

from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
EXAMPLES = ROOT / "examples" / "memos"
FAULTY = ROOT / "examples" / "faulty"
SHARED = ROOT.parent / "shared"
REAL = SHARED / "memos" / "real"
PASSWORD = "a long test password"

needs_shared = pytest.mark.skipif(
    not REAL.is_dir(), reason="OCC's own files are not beside this checkout"
)
