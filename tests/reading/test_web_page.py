"""What an element itself strikes out, hides or raises never becomes a figure."""

import pytest

from memos.reading.display import plain
from memos.reading.display.shown import Shown
from memos.reading.parse.layout import clean
from memos.reading.result import UnreadableFile

HIDDEN = [
    "hidden",
    'style="DISPLAY : none !important"',
    'style="visibility:hidden"',
    'style="color:red; font-size:0px"',
    'style="font:0/0 a"',
    'style="opacity:0.0"',
    'style="color:transparent"',
    'style="color:rgba(0, 0, 0, 0)"',
    'style="transform:scale(0)"',
    'style="position:absolute;clip:rect(0,0,0,0)"',
    'style="position:absolute;left:-9999px"',
    'style="max-height:0;overflow:hidden"',
    'style="text-decoration:underline line-through"',
]
VISIBLE = [
    'style="opacity:0.9;font-size:0.8em"',
    'style="background-color:transparent;color:rgba(0,0,0,0.5)"',
    'style="line-height:0;margin-left:-1000px;overflow:hidden"',
    'style="transform:scale(0.9);clip:auto;vertical-align:0"',
    'style="position:relative;top:-.5pt;mso-text-raise:.5pt"',
    'class="hidden"',
]


@pytest.mark.parametrize(
    ("body", "text"),
    [
        *((f"11<span {each}>9<b>9</b>9</span>", "11") for each in HIDDEN),
        *((f"1<span {each}>1</span>", "11") for each in VISIBLE),
        *((f"11<{tag}>9</{tag}>", "11") for tag in ("s", "del", "strike", "template")),
        ("<s><p>9</p></s>11", "11"),
        ('11<div style="display:none;font-size:0"><b style="font-size:9px">9</b></div>', "11"),
        ("11<s> 9 </s>12", "11 12"),
        ('<table><td style="font-size:0"> <div style="font-size:14px">11</div></table>', "11"),
        ('11<sup class="note"><a href="#n">[12]</a></sup>', "11*"),
        ("11<sup>1<sup>2</sup></sup>", "11*"),
        ('11<i style="vertical-align:super">1</i>', "11*"),
        ('11<span style="position:relative;top:-3.0pt;mso-text-raise:3.0pt">1</span>', "11*"),
        ("1<sup>st</sup> Deliver&shy;able 1&#150;2", "1st Deliverable 1–2"),
        ("Smith&amp;notes &amp;lt;", "Smith&notes &lt;"),
        ('A <span style="font-family:Wingdings">à</span> B', "A → B"),
        ('<table><tr><td style="vertical-align:super">1<td>2<br>3<td>4</table>', "1 2 3 4"),
        ('<div style="display:flex">1</div><div style="display:flex">2</div>', "1 2"),
        ('1<span style="display:block">2</span>', "1 2"),
        ("<ol><li>11<li>12</ol>", "11 12"),
        ("1</body></html><p>2\x0c3&#12;4", "1 2 3 4"),
    ],
)
def test_what_is_shown(body, text):
    seen = plain.show(Shown(f"<html><head><title>9</title></head><body>{body}</body></html>"))
    assert (" ".join(seen.text.split()), seen.doubts) == (text, ())


@pytest.mark.parametrize(
    ("source", "text"),
    [
        ("S&amp;P&nbsp;500 Smith&notes", "S&P 500 Smith&notes"),
        ("<b>S&amp;P</b> Smith&notes <?", "S&P Smith&notes <?"),
        ("One<!-- image -->\nTwo", "One\nTwo"),
        ("<p>One</p>11<sup>1</sup> <s>9</s><span hidden>9</span>", "One\n\n11*"),
        ("<b>Deliver\xadable</b> 1\xad2", "Deliverable 1-2"),
        ("One <select one>\nTwo <s> Three", "One <select one>\nTwo <s> Three"),
        *((text, text) for text in ("One <!-- two\n11", "A <a hidden fee>\n11", "If <b or\nc> 1")),
        ("One <a hidden>\n11", "One <a hidden>\n11"),
        ("<s>9</s>11, And <s> more\n12", "11, And <s> more\n12"),
        ("One<hr noshade>Two<p hidden>9<p>11", "One\n\nTwo\n\n11"),
        ("<p>11<span hidden>9</p><p>12</p>", "11\n\n12"),
        ("One <a hidden>\n11<p>12</p>", "One <a hidden>\n11\n\n12"),
        ("<b>One</b> &lt;s&gt; Two", "One <s> Two"),
    ],
)
def test_the_text_reader_takes_html_as_a_file_does(source, text):
    assert clean(source) == text


def test_tags_in_markdown_leave_its_lines_and_brackets():
    source = "To: <a@example.com>\n11<span hidden>9</span> <$5 AT&T"
    assert plain.show(Shown(source)).text.strip() == "To: <a@example.com>\n11 <$5 AT&T"


def test_preformatted_lines_are_kept_inside_other_tags():
    assert clean("<html><pre><b>One\nTwo</b>\nThree</pre>") == "One\nTwo\nThree"


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ('11<i style="clip-path:inset(50%)">9</i>', 'clip "9"'),
        ("$25<sup>50</sup>", "cents"),
        ("<sup>1.5</sup> shares", "is raised"),
    ],
)
def test_what_cannot_be_told_is_an_error(body, cause):
    [doubt] = plain.show(Shown(f"<html>{body}")).doubts
    assert (doubt.severity, cause in doubt.message) == ("error", True)


def test_tags_nested_without_end_are_refused():
    with pytest.raises(UnreadableFile, match="nested too deeply"):
        plain.show(Shown(f"<html>{'<font>' * 1200}11"))
