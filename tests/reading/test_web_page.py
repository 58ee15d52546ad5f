"""HTML reads as a browser shows it."""

import pytest

from memos.reading.display import plain
from memos.reading.display.shown import Shown
from memos.reading.parse.layout import clean
from memos.reading.result import Refused

SHEET = """<style><!--
.old { text-decoration: line-through } p > .gone { display: none } #back { display: inline }
.firm { display: none !important } .up { position: relative; top: -0.5em }
@media print { .screen { display: none } } @media (max-width: 600px) { .screen { display: none } }
--></style>"""


@pytest.mark.parametrize(
    ("body", "text"),
    [
        ("11<span hidden>9</span>", "11"),
        ('11<span style="DISPLAY : none">9<span>9</span>9</span>', "11"),
        ('<i style="visibility:hidden">9<b style="visibility:visible">11</b></i>', "11"),
        ('11<i style="font-size:0">9</i><i style="opacity:0">9</i>', "11"),
        ('<p>11<i class="old">9</i><i class="gone">9</i></p>', "11"),
        ('<p><i class="gone" id="back">11</i><i class="firm" style="display:inline">9</i>', "11"),
        ('<i class="screen">11</i>', "11"),
        *(
            (f'<p style="font-size:0">9<i style="font-size:2em">9</i>{shown}</p>', "11")
            for shown in (
                '<i style="font-size:1rem">11</i>',
                '<i style="font:700 14px/0 Arial">11</i>',
                '<i style="font-size:medium">11</i>',
                '<i style="font-size:var(--size,14px)">11</i>',
                "<font size=3>11</font>",
            )
        ),
        ('<i style="font-size:1.2vw">11</i><i style="font:0/0 a">9</i>', "11"),
        ('<p style="height:1%;overflow:hidden">11<p style="height:0%;overflow:hidden">9', "11"),
        ('<style>html{font-size:100px}</style><i style="font-size:.12rem">11</i>', "11"),
        ('4-<i style="font:10pt Arial;vertical-align:top">18</i>', "4-18"),
        ('<p style="vertical-align:top">11<td style="vertical-align:top">12', "11 12"),
        ('<i style="color:rgba(0,0,0,0.0)">9</i><i style="color:rgba(255,0,0)">11</i>', "11"),
        ('<i style="visibility:unset">1</i><i style="visibility:initial">1</i>', "11"),
        *(
            (f"{rules}<i>11</i>", "11")
            for rules in (
                "<style>@media (width >= 2000px) { i { display: none } }</style>",
                "<style>@supports (display: grid) { i { display: grid } }</style>",
                "<style>@media (max-width:  600px) and (hover) { i { font-size: 0 } }</style>",
                "<style>@layer a { i { display: inline !important } } i {display: none !important}"
                "</style>",
                "<style>i { color: color(); vertical-align: top }</style>",
                '<a style="float:left;text-indent:-9999px">Logo</a>',
                '<a style="color:rgba(var(--ink), 0)">9</a>',
                '<a style="color:rgba(var(--ink),0.0)">9</a>',
                *(
                    f'<a style="color:{colour}">9</a>'
                    for colour in (
                        "rgba(var(--c, var(--d)), 0)",
                        "rgba( var(--c), .0 )",
                        "rgb(var(--c) / 0% )",
                    )
                ),
                "<style>@layer a,b{} @layer b{i{display:none}} @layer a{i{display:inline}}</style>",
                "<style>@layer a,b { i { display: none } }</style>",
                "<style>p { i { display: none } } i { b & { display: none } }</style>",
                "<style>i { & { display: none } display: inline }</style>",
                "<style>i { @media print { display: none } *zoom: 1 }</style>",
                "<style>i { color: rgb(var(--r),var(--g),0) }</style>",
                "<style>@layer a,b; @layer b{i{display:inline}} @layer a{i{display:none}}</style>",
                "<style>@layer {i{display:inline!important}} @layer {i{display:none!important}}"
                "</style>",
                "<style>@layer a { i {display:inline} } @layer a.b { i {display:none} }</style>",
                "<noscript><style>i { display: none }</style></noscript>",
                "<style>i { display: inline } @layer a { i { display: none } }</style>",
                "<style>:has() {display: none} :lang() {} :nth-child(2n+) {} :nth-child(+) {}"
                "</style>",
            )
        ),
        ("<style>@media (width >= 40rem) { i { display: none } }</style><i>9</i>11", "11"),
        *(
            (f'<style>{rule}</style><p>11<i class="a" title="&amp;">9</i>', "11")
            for rule in (
                "p { & i { display: none } }",
                f"{'.some-long-name, ' * 40} p {{ {'b, ' * 7} i {{ display: none }} }}",
                "h1, p { color: red; b, > i { display: none } }",
                'body > p { [title="&"] { display: none } }',
                "i { p &.a { display: none } }",
                "body { p { @media screen { i { display: none } } } }",
                "i { @media (min-width: 600px) { display: none } }",
            )
        ),
        ('<style>@supports (a:b) { i::after { content: "." } }</style><p>11</p><i></i>', "11"),
        ("<style>@supports (a:b) { i {display:flex} }</style><i>\n One\n <b>2</b>\n</i>", "One 2"),
        ("<style>i:popover-open, i::backdrop { display: none }</style><i>11", "11"),
        (
            '11<i style="opacity:0;animation:none">9</i><i hidden style="opacity:0;animation:a">9',
            "11",
        ),
        ('<i style="vertical-align:top">100 </i>shares', "100 shares"),
        ("<style>p:not(:dir(ltr)) { display: none }</style><p dir=LTR>11", "11"),
        ("<style>i:dir(rtl) { display: none }</style><p dir=rtl><i dir=auto>11", "11"),
        ("<style>x-y { display: none } x-y:defined { display: block }</style>11<x-y>9", "11"),
        *(
            (f"<style>{rule}</style><p><i>11</i>", "11")
            for rule in (
                ":not(:defined), p:not(:dir(ltr)) { display: none }",
                "@scope (nav) { i, :scope { display: none } }",
                'i::after { content: "..."; opacity: 0; animation: a 1s }',
            )
        ),
        ("<s><p>9</p></s>11", "11"),
        ('11<sup class="note"><a href="#n">[12]</a></sup>', "11*"),
        ('11<i style="vertical-align:super">1</i> 12<i class="up">a</i>', "11* 12*"),
        ("1<sup>st</sup> Deliver&shy;able 1&#150;2", "1st Deliverable 1–2"),
        ('<table><tr><td style="vertical-align:super">1<td>2</table>', "1 2"),
        ('<input value="11"><select><option>9<option selected>12</select>', "11 12"),
        ("1</body></html><p>2", "1 2"),
        ("<font>" * 1200 + "11", "11"),
    ],
    ids=lambda value: value[:40],
)
def test_what_is_shown(body, text):
    seen = plain.show(Shown(f"<html><head>{SHEET}</head><body>{body}</body></html>"))
    assert (" ".join(seen.text.split()), seen.doubts) == (text, ())


@pytest.mark.parametrize(
    ("source", "text"),
    [
        ("S&amp;P&nbsp;500 Smith&notes", "S&P 500 Smith&notes"),
        ("<b>S&amp;P</b> Smith&notes <?", "S&P Smith&notes <?"),
        ("One<!-- image -->\nTwo", "One\nTwo"),
        ("<p>One</p>11<sup>1</sup> <s>9</s><span hidden>9</span>", "One\n11*"),
        ("<b>Deliver\xadable</b> 1\xad2", "Deliverable 1-2"),
        ("One <select one>\nTwo <s> Three", "One <select one>\nTwo <s> Three"),
        *((text, text) for text in ("One <!-- two\n11", "A <a hidden fee>\n11", "If <b or\nc> 1")),
        ("One <a hidden>\n11", "One <a hidden>\n11"),
        ("<s>9</s>11, And <s> more\n12", "11, And <s> more\n12"),
        ("One<hr noshade>Two<p hidden>9<p>11", "One\n\nTwo\n11"),
        ("<p>11<span hidden>9</p><p>12</p>", "11\n\n12"),
        ("One <a hidden>\n11<p>12</p>", "One <a hidden>\n11\n12"),
        ("<b>One</b> &lt;s&gt; Two", "One <s> Two"),
    ],
)
def test_the_text_reader_takes_html_as_a_file_does(source, text):
    assert clean(source) == text


def test_tags_in_markdown_leave_its_lines_and_brackets():
    source = "To: <a@example.com>\n11<span hidden>9</span> <$5 AT&T"
    assert plain.show(Shown(source)).text.strip() == "To: <a@example.com>\n11 <$5 AT&T"


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ('4-<i style="font-size:10pt;vertical-align:top">18</i>', '"18" at the top of its line'),
        ('11<i style="font:7pt Arial;vertical-align:top">1</i>', "at the top"),
        ('11<small style="vertical-align:top;display:inline-block">[1]</small>', "at the top"),
        ("<style>sup { vertical-align: top }</style>11<sup>1</sup>", "at the top"),
        ('$<i style="font-size:10pt;vertical-align:top">1,250</i>', "at the top"),
        ("<style>@media (max-height: 9px) { i { display: none } }</style><i>9", "some screens"),
        (
            "<style>@supports not (display: grid) { i { display: none } }</style><i>9",
            "some screens",
        ),
        ('<style>@container (width<9px) { i::after { content: "1" } }</style><i>9', "screens"),
        ("<style>sup { vertical-align: top }</style>ABC<sup>1</sup>", "at the top"),
        ('<a><i style="vertical-align:top">1</i></a><b>11</b>', "at the top"),
        ('$25.<i style="font:7pt Arial;vertical-align:top">1</i>', "at the top"),
        *(
            (f"<style>@media (hover) {{ {rule} }}</style>11{element}", "some screens")
            for rule, element in (
                ("i {display:none} } @media (hover:none) { i {display:inline}", "<i>9"),
                ("i {color:transparent}", "<i>9"),
                ("i {color:white}", "<i>9"),
                ("i {display:block}", "<i>9"),
                ("i::after {content:'5'}", "<i></i>"),
                ("i::after {content:'.'}", "<i></i>5"),
                ("i {display:block}", "<i></i>1"),
                ("i {display:block}", " <i>1</i>.5"),
                ("input {display:none}", "<input value=9>"),
            )
        ),
        *(
            (f"<style>{rule}</style><i>9", "some screens")
            for rule in (
                "i { @media (hover) { display: none } }",
                "i, input:invalid { display: none }",
                "body, ::backdrop { i { display: none } }",
                "body { i, { display: none } }",
                "body, input:autofill { i { display: none } }",
                "b::backdrop, body { i { display: none } }",
                ":is(i, b:popover-open) { display: none }",
                "i:not(:popover-open) { display: none }",
                "@scope (body) { i { display: none } }",
                "@scope (body) { :scope > i { display: none } }",
                "@scope (i) { :scope { display: none } }",
                "@scope { i { display: none } }",
                "@scope to (nav) { i { display: none } }",
                "html { @scope (& > body) { i { display: none } } }",
            )
        ),
        ("<style>x-old:not(:defined) { display: none }</style>1<x-old>9</x-old>00", "some screens"),
        ("<style>i:not(:dir(ltr)) { display: none }</style>1<i dir=rtl>9</i>00", "some screens"),
        ("<style>i:dir(ltr) { display: none }</style>1<i>9</i>00<p dir=rtl>x", "some screens"),
        ("<style>i:defined { display: none }</style>1<i>9</i>00<site-foot>", "some screens"),
        *(
            (f"<style>{rule}</style><p>1<b dir=RTL><i>9</i></b>00<site-foot>", "some screens")
            for rule in (
                "i:dir(rtl) { display: none }",
                "i:dir( RTL ) { display: none }",
                ":dir(ltr) { i:not(&) { display: none } }",
                "p:dir(ltr) i:not(:dir(ltr)) { display: none }",
                "i:dir(rtl) { display: none } i { display: inline }",
                "i:not(:modal) { display: none } i { display: inline }",
                "i:nth-child(1 of :defined) { display: none }",
            )
        ),
        ('<style>i::after { content: "0"; opacity: 0; animation: a }</style><i>10', "an animation"),
        *(
            (f"<style>{rule} @supports (a:b) {{ i {{display:inline}} }}</style>{tags}00", "screens")
            for rule, tags in (
                ("i { display: table-cell }", "<i>1</i>"),
                ("i, b { display: block }", "<i><b>1</b></i>"),
            )
        ),
        *(
            (f'<i style="opacity:0;{name}:appear">9</i>', "an animation")
            for name in ("animation", "animation-name")
        ),
        ("<style>@supports (a:b) { i {display:block} }</style><i>9\n <b>8</b></i>7", "screens"),
        ("<style>@supports (a:b) { @layer b; } @layer a {} @layer b {}</style>", "layers"),
        ("<style>@media (hover) { i { font-size: 0 } }</style><i>9", "some screens"),
        ('<i style="height:0;overflow:hidden">9</i>', "a box of its own"),
        ('<p style="background:black;color:hsl(0 0% 0%)">9', "colour of its background"),
        ('<link rel="stylesheet" href="a.css"><i class="d-none">9</i>', "style sheet"),
        ('<font color="#FFFFFF">9</font>', "colour of its background"),
    ],
)
def test_what_cannot_be_told_is_an_error(body, cause):
    [doubt] = plain.show(Shown(f"<html>{body}")).doubts
    assert (doubt.severity, cause in doubt.message) == ("error", True)


def test_words_that_may_fade_in_are_kept():
    shown = plain.show(Shown('<html><p style="opacity:0;animation:appear 1s forwards">11 shares'))
    assert shown.text.strip() == "11 shares"


@pytest.mark.parametrize("opening", ["& & {", "@media screen {"])
def test_styles_nested_without_end_are_refused(opening):
    with pytest.raises(Refused, match="nested too deeply"):
        plain.show(Shown(f"<html><style>i {{ {opening * 2000} color: red</style><i>11"))


def test_a_rule_for_forms_does_not_stop_a_long_page():
    sheet = "<style>input:invalid ~ .hint { color: red }</style>"
    shown = plain.show(Shown(f"<html>{sheet}{'<p>a</p>' * 2000}<p class=hint>11"))
    assert shown.text.split() == ["a"] * 2000 + ["11"]
    assert not shown.doubts
