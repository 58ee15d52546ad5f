"""The text of a Word document, with every tracked change accepted."""

import re
from collections.abc import Iterator
from typing import Any

from memos.reading.display.shown import Shown, assemble, off_the_line, unread
from memos.reading.display.symbols import in_font
from memos.reading.result import UnreadableFile
from memos.reading.sizes import check_tags
from memos.reading.zips import Package

MEDIA_TYPE = "application/vnd.openxmlformats-officedocument.wordprocessingml.document"
_W = {"w": "http://schemas.openxmlformats.org/wordprocessingml/2006/main"}
# A Fallback is the second copy of a text box, kept for old versions of Word.
_SHOWN = "not(ancestor::w:del or ancestor::w:moveFrom or ancestor::*[local-name()='Fallback'])"
# Twelve square inches, in Word's unit. A logo or letterhead is smaller.
_LARGE = "*[local-name()='extent'][@cx * @cy > 12 * 914400 * 914400]"
_NOT_READ = {
    "w:altChunk": "another document inside it",
    "w:object": "an embedded object",
    "*[local-name()='oMath']": "an equation",
    "w:instrText[starts-with(normalize-space(), 'EQ ')]": "an equation",
    "w:ddList": "a drop-down list",
    f"w:body//*[{_LARGE}]//*[local-name()='pic']": "a large picture",
}
# The properties by which a style strikes out, hides or raises its text.
_MARKING = (
    ".//w:rPr/*[self::w:strike or self::w:dstrike or self::w:vanish or self::w:vertAlign"
    " or self::w:position][not(@w:val='0' or @w:val='false' or @w:val='baseline')]"
)
# In half points. Converters nudge text by a point, which nobody sees.
_RAISED = "w:rPr/w:position[not(@w:val >= -2 and @w:val <= 2)]"
_NOTE_MARK = "w:footnoteReference | w:endnoteReference | w:footnoteRef | w:endnoteRef"
_DISCLAIMER = re.compile(r"(?im)^(?= *disclaimer\b)|\Z")


def show(package: Package) -> Shown:
    """The page header, which often has the memo's number, then the body and its footnotes."""
    # Imported here: every process of the site loads this module, and most read no Word file.
    import docx

    check_tags(package.count_tags())
    try:
        document = docx.Document(package.archive.fp)
        parts, notes = [*_headers(document), document.element], [*_notes(document)]
        # Whatever follows the disclaimer's heading is taken for small print.
        body, small_print = _DISCLAIMER.split(_text(parts, document), maxsplit=1)
        doubts = [unread(f"The Word document has {what}") for what in _doubts(parts, document)]
        return assemble([body, _text(notes, document), small_print], doubts)
    except Exception as problem:
        message = "The Word document is damaged or unusual. Save it again as .docx, or as PDF."
        raise UnreadableFile("damaged", message) from problem


def _find(element: Any, path: str) -> list[Any]:
    """XPath for any element. python-docx knows the `w:` prefix only on those that it models."""
    from lxml import etree

    found: list[Any] = etree.ElementBase.xpath(element, path, namespaces=_W)
    return found


def _headers(document: Any) -> Iterator[Any]:
    for section in document.sections[:1]:
        first = [section.first_page_header] if section.different_first_page_header_footer else []
        for header in (*first, section.header):
            if not header.is_linked_to_previous:
                yield header.part.element


def _notes(document: Any) -> Iterator[Any]:
    from docx.oxml import parse_xml

    for relation in document.part.rels.values():
        if relation.reltype.endswith(("/footnotes", "/endnotes")):
            # Those with a type are only the rules that part notes from the text.
            yield from _find(parse_xml(relation.target_part.blob), "*[not(@w:type)]")


def _text(parts: list[Any], document: Any) -> str:
    """A line for each paragraph, in tables and text boxes too."""
    lines = []
    for paragraph in (each for part in parts for each in _find(part, f".//w:p[{_SHOWN}]")):
        runs = _find(paragraph, f".//w:r[{_SHOWN}]")
        own = (run for run in runs if _find(run, "ancestor::w:p[1]") == [paragraph])
        lines.append("".join(_run_text(run, document) for run in own) + "\n")
    return "".join(lines)


def _run_text(element: Any, document: Any) -> str:
    from docx.text.run import Run

    run = Run(element, document)
    font = run.font
    if font.hidden:
        return ""
    if font.strike or font.double_strike:
        return re.sub(r"\S", "", run.text)
    if _find(element, _NOTE_MARK):
        return off_the_line("*")
    text = in_font(run.text, font.name or "")
    # python-docx passes over a symbol, which would join the figures on either side.
    for symbol in _find(element, "w:sym"):
        [code], [name] = _find(symbol, "@w:char"), _find(symbol, "@w:font")
        text += in_font(chr(int(code, 16)), name)
    raised = font.superscript or font.subscript or _find(element, _RAISED)
    return off_the_line(text) if raised else text


def _doubts(parts: list[Any], document: Any) -> Iterator[str]:
    """What the document has that may make it look other than its text."""
    for path, what in _NOT_READ.items():
        if any(_find(part, f".//{path}") for part in parts):
            yield f"{what}, which is not read"
    for style in _styles_in_use(parts, document):
        if _find(style, _MARKING):
            [name] = _find(style, "w:name/@w:val") or ["Default"]
            yield f'the style "{name}", which strikes out, hides or raises text'


def _styles_in_use(parts: list[Any], document: Any) -> list[Any]:
    """The defaults, the styles of anything with text, and those that they are based on."""
    styles = document.styles.element
    named = ".//*[.//w:t]/*/*[self::w:pStyle or self::w:rStyle or self::w:tblStyle]/@w:val"
    names = dict.fromkeys(name for part in parts for name in _find(part, named))
    found = _find(styles, "w:docDefaults | w:style[@w:default='1']")
    found += [style for style in map(styles.get_by_id, names) if style is not None]
    for style in found:
        bases = map(styles.get_by_id, _find(style, "w:basedOn/@w:val"))
        found += [base for base in bases if base is not None and base not in found]
    return found
