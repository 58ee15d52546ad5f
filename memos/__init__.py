"""The Django app."""

import sys

from memos.moved import Moved

sys.meta_path.insert(0, Moved())
