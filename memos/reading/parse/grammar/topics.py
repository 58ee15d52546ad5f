"""What a sentence is about. Only one about the memo's own event may decide anything."""

from memos.reading.text.patterns import part, rx

RIGHTS = part(
    r"\b(?<!patent\s)(?<!voting\s)(?<!mineral\s)(?<!licensing\s)(?<!appraisal\s)(?<!marketing\s)"
    r"(?:right|warrant|CVR)s?\b(?! (?:plan|agreement)\b)",
    "The rights",
)
