"""The Django app."""

import sys

from adjustments.moved import Moved
from memos import moved

sys.meta_path.insert(0, Moved(moved.MODULES, moved.NAMES, moved.DISSOLVED))
