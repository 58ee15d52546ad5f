"""The text of a Word document, as Word shows it with every tracked change accepted."""

import re
from collections import Counter
from collections.abc import Iterator
from typing import Any

from adjustments.findings import Finding
from memos.reading.display.shown import Shown, assemble, off_the_line, unread
from memos.reading.display.symbols import in_font
from memos.reading.files.word_styles import Look, Styles, attribute, is_on, tag_of
from memos.reading.result import Refused
from memos.reading.zips import Package

MEDIA_TYPE = "application/vnd.openxmlformats-officedocument.wordprocessingml.document"
_CHARACTERS = {"tab": " ", "ptab": " ", "br": "\n", "cr": "\n", "noBreakHyphen": "-"}
# A Fallback is the second copy of a text box, kept for old versions of Word.
_NOT_SHOWN = {"del", "moveFrom", "Fallback", "pPr", "rPr", "sdtPr", "rt"}
_DELETED = {"tr": "{*}trPr/{*}del", "tc": "{*}tcPr/{*}cellDel"}
_NOT_READ = {
    "altChunk": "another document inside it",
    "subDoc": "another document inside it",
    "object": "an embedded object",
    "oMath": "an equation",
}
# Word draws these from their code each time, and stores no result.
_DRAWN_FIELD = re.compile(r"(?i)\s*(SYMBOL|EQ|MACROBUTTON|FORMCHECKBOX)\b")
# Twelve square inches, in Word's unit. A logo or letterhead is smaller.
_LARGE_PICTURE = 12 * 914_400**2
_DISCLAIMER = re.compile(r"(?im)^(?= *disclaimer\b)|\Z")
_Piece = tuple[str, Look | None]


def show(package: Package) -> Shown:
    try:
        return _Document(package).show()
    except Exception as problem:
        raise Refused("damaged", "The Word document is damaged.") from problem


class _Document:
    def __init__(self, package: Package) -> None:
        self.package = package
        self.styles = Styles(package.related("styles"))
        self.doubts: list[Finding] = []
        # For each field that is open, whether its code is still running on.
        self.in_code: list[bool] = []
        self.cited: dict[tuple[str, str], None] = {}

    def show(self) -> Shown:
        root = self.package.xml(self.package.main)
        # The memo's number often stands in the page header.
        text = "".join(self._text(part) for part in (*self._headers(root), root))
        if any(self.in_code):
            self._doubt("a field that is never closed")
        notes = {
            (kind, attribute(note, "id")): note
            for kind in ("footnote", "endnote")
            if (part := self.package.related(f"{kind}s")) is not None
            for note in part
        }
        cited = [self._text(notes[key]) for key in list(self.cited) if key in notes]
        # Whatever follows the disclaimer's heading is taken for small print.
        body, small_print = _DISCLAIMER.split(text, maxsplit=1)
        return assemble([body, *(f"\n{note}\n" for note in cited), small_print], self.doubts)

    def _headers(self, root: Any) -> list[Any]:
        section = root.find(".//{*}sectPr")
        if section is None:
            return []
        ids = {
            attribute(one, "type"): attribute(one, "id")
            for one in section.iterfind("{*}headerReference")
        }
        own_first_page = is_on(section.find("{*}titlePg"))
        kinds = ["first", "default"] if own_first_page else ["default"]
        return [self.package.related(ids[kind]) for kind in kinds if kind in ids]

    def _doubt(self, what: str) -> None:
        self.doubts.append(unread(f"The Word document has {what}"))

    def _text(self, part: Any) -> str:
        return "".join(text for text, _ in self._pieces(part, "", ""))

    def _pieces(self, parent: Any, style: str, table: str) -> Iterator[_Piece]:
        for child in parent:
            tag = tag_of(child)
            if tag in _NOT_SHOWN or (tag in _DELETED and child.find(_DELETED[tag]) is not None):
                continue
            self._check(tag, child)
            if tag == "p":
                yield self._paragraph(child, table), None
            elif tag == "r":
                yield from self._run(child, self.styles.look(child, style, table))
            elif tag == "tbl":
                yield from self._pieces(child, style, self._table_style(child))
            else:
                yield from self._pieces(child, style, table)
                if tag in ("tr", "tc"):
                    yield "\n" if tag == "tr" else " ", None

    def _check(self, tag: str, element: Any) -> None:
        if tag in _NOT_READ:
            self._doubt(f"{_NOT_READ[tag]}, which may not be read rightly")
        elif tag in ("instrText", "fldSimple"):
            if drawn := _DRAWN_FIELD.match(attribute(element, "instr") or element.text or ""):
                self._doubt(f"a field of the kind {drawn[1]}, which is not read")
        elif tag == "extent" and element.getparent().find(".//{*}pic") is not None:
            in_body = tag_of(element.getroottree().getroot()) == "document"
            if in_body and int(element.get("cx")) * int(element.get("cy")) > _LARGE_PICTURE:
                self._doubt("a large picture, and words in it are not read")

    def _table_style(self, table: Any) -> str:
        name = attribute(table.find("{*}tblPr/{*}tblStyle"), "val")
        for style in self.styles.lineage("table", name):
            for one in style.iterfind("{*}tblStylePr/{*}rPr/*"):
                if tag_of(one) in ("strike", "dstrike", "vanish"):
                    self._doubt("a table whose style strikes out or hides some cells")
        return name

    def _paragraph(self, paragraph: Any, table: str) -> str:
        style = attribute(paragraph.find("{*}pPr/{*}pStyle"), "val")
        pieces = list(self._pieces(paragraph, style, table))
        # A whole paragraph may be shifted, so the line is where most of its letters stand.
        letters: Counter[tuple[float, float]] = Counter()
        for text, look in pieces:
            if look and not look.script:
                letters[look.rise, look.size] += len(text)
        rise, size = max(letters, key=lambda key: (letters[key], -abs(key[0])), default=(0, 0))

        def is_off(look: Look) -> bool:
            # Converters nudge text by a point, which nobody sees unless it is smaller too.
            return look.script or abs(look.rise - rise) > (0 if look.size < size else 2)

        line = "".join(off_the_line(t) if look and is_off(look) else t for t, look in pieces)
        # A paragraph whose end is hidden or deleted runs on into the next.
        runs_on = self.styles.look(paragraph.find("{*}pPr"), style, table).hidden
        return line if runs_on else f"{line}\n"

    def _run(self, run: Any, look: Look) -> Iterator[_Piece]:
        own_mark = False
        for child in run:
            tag = tag_of(child)
            text = self._field(child) if tag == "fldChar" else ""
            if look.hidden or tag in _NOT_SHOWN:
                continue
            self._check(tag, child)
            if any(self.in_code) and not text:
                continue
            if tag in ("drawing", "pict", "AlternateContent", "ruby"):
                boxed = self._text(child)
                yield f"\n{boxed}" if "\n" in boxed else boxed, None
            elif look.struck:
                yield "\n" * (tag in ("br", "cr")), None
            elif tag in ("footnoteReference", "endnoteReference", "footnoteRef", "endnoteRef"):
                self.cited[tag.removesuffix("Reference"), attribute(child, "id")] = None
                own_mark = attribute(child, "customMarkFollows") in ("1", "true", "on")
                yield off_the_line("*"), None
            elif tag == "sym":
                symbol = chr(int(attribute(child, "char"), 16))
                yield "" if own_mark else in_font(symbol, attribute(child, "font")), look
            elif tag == "t" and not own_mark:
                if look.white and (child.text or "").strip() and not self._has_ground(run):
                    self._doubt(f'white text, which may be unseen: "{child.text[:60]}"')
                yield in_font(child.text or "", look.font), look
            else:
                yield text or _CHARACTERS.get(tag, ""), look

    def _has_ground(self, run: Any) -> bool:
        """Whether anything may be coloured behind a run."""
        for holder in (run, *run.iterancestors()):
            fill = attribute(holder.find(f"{{*}}{tag_of(holder)}Pr/{{*}}shd"), "fill", "auto")
            if tag_of(holder) in ("txbxContent", "tbl") or fill.lower() not in ("auto", "ffffff"):
                return True
        return False

    def _field(self, mark: Any) -> str:
        """Follows a field from its code to its result. A drop-down list holds its own choice."""
        kind = attribute(mark, "fldCharType")
        if kind != "begin":
            self.in_code[-1:] = [False] if kind == "separate" and self.in_code else []
            return ""
        self.in_code.append(True)
        choices = mark.findall(".//{*}listEntry")
        chosen = int(attribute(mark.find(".//{*}ddList/{*}result"), "val", "0"))
        return attribute(choices[chosen], "val") if choices else ""
