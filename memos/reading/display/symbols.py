"""Characters in Windows's symbol fonts, where a code means something else in each font."""

from reportlab.pdfbase.rl_codecs import RL_Codecs

_PRIVATE = range(0xF020, 0xF100)
_WINGDINGS_ARROWS = (0xE0, 0xE8, 0xF0)


def in_font(text: str, font: str) -> str:
    font = font.strip().lower()
    if font != "symbol" and "dings" not in font and text.isascii():
        return text
    return "".join(_character(one, font) for one in text)


def _character(character: str, font: str) -> str:
    private = ord(character) in _PRIVATE
    if not private and not "!" <= character <= "ÿ":
        return character
    code = ord(character) & 0xFF
    if font == "symbol":
        RL_Codecs.register()
        return bytes([code]).decode("symbol", "replace")
    if "dings" in font:
        # The rest are bullets and ticks.
        return "→" if font == "wingdings" and code in _WINGDINGS_ARROWS else "•"
    return bytes([code]).decode("cp1252", "replace") if private else character
