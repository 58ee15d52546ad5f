"""The arithmetic of contract adjustments: plain functions over frozen values."""

import sys

from adjustments import moved

sys.meta_path.insert(0, moved.Moved(moved.MODULES, moved.NAMES))
