"""Undoes what pages and extraction tools do to a memo's words."""

from memos.reading.text.markup import rewrite, rules, tidy, without_markup

_PAGES = rules(
    # A bare number is a page number only beside a page break, and only where no label awaits it.
    (r"(?<=[^:\n]\n\n)-? ?\d{1,3} ?-?\s{0,4}(?=\f)", ""),
    (r"\f", "\n"),
    (r"(?i)^[-=\[( ]{0,12}page \d{1,3}(?: ?(?:of|/) ?\d{1,3})?[-=\]): ]{0,12}$", ""),
    (r"(?i)\bpage \d{1,3} of \d{1,3}\b|^- ?\d{1,3} ?-$|^\d{1,3} of \d{1,3}$|^\{\d+\}-+$", ""),
    (r"(?i)^\(?continued(?: on (?:the )?next page)?\)?$|\(cont(?:inued|'d)\.?\)", ""),
    (r"(?i)(?:OCC\s+)?THE\s+FOUNDATION\s+FOR\s+SECURE\s+MARKETS|^\[image[^\]\n]{0,80}\]$", ""),
    (r"(?i)^.{0,60}(?:\d S\.? Franklin St|N(?:orth|\.)? Wacker Dr).{0,140}$", ""),
    (r"(?i)^(?:https?://)?(?:www\.|infomemo\.)?theocc\.com\S{0,60}$", ""),
)
_LABEL = (
    r"(?:(?:New|Adjusted) ){0,2}(?:(?:Option|Futures?) )?Symbols?|(?:Effective |Ex-)?Date|Subject"
    r"|(?:New |Contracts? )?Multiplier|Strike (?:Divisor|Prices?)|Number of Contracts"
    r"|Settlement (?:Allocation|Prices?)|Underlying Security|Per Contract|CUSIPs?(?: Numbers?)?"
).replace(" ", r"\s{0,2}")
_HEADING = "Contract Adjustment|New Deliverable|Pricing|Background|Disclaimer|Delayed Settlement"
_LONG_LABELS = (
    "New Deliverable Per Contract|Deliverable Per Contract|New Deliverable|Per Contract"
    "|Contract Adjustment|Delayed Settlement|Cash in lieu of"
)
_SPACED = {label.replace(" ", "").lower(): label for label in _LONG_LABELS.split("|")}
_GLUED = rules(
    (r"(?<=[a-z])-\n(?=[a-z])", "-"),
    (r"(?i)" + "|".join(_SPACED), lambda found: _SPACED.get(found[0].lower(), found[0])),
    # The longest label wins, so that the "Symbol:" of "NewSymbol:" is not torn from its "New".
    (
        rf"(?=[A-Z])(?:(?:UP|[Uu]p|CONSOLI|MAN)DATE|{_LABEL}|{_LABEL.upper().replace(r'S{0', r's{0')}) ?:",
        lambda found: (
            f"\n{found[0]}"
            if found.start()
            and found.string[found.start() - 1] not in " \n-/("
            and not found[0].upper().startswith(("UPDATE", "CONSOLI", "MANDATE"))
            else found[0]
        ),
    ),
    (rf"(?<=[\w.)%])(?={_HEADING}|{_HEADING.upper()}|Old Strike|OLD STRIKE)", "\n"),
    (r"(?:(?<=Pricing)|(?<=Background)|(?<=Disclaimer)|(?<=Adjustment))(?=[A-Z])", "\n"),
    (r"(?:(?<=PRICING)|(?<=BACKGROUND)|(?<=DISCLAIMER)|(?<=SETTLEMENT))(?=[A-Z][a-z])", "\n"),
    (r"(?<=[a-z]{2}|[\d\w]\))(?=\d\) ?[\d$A-Z])", "\n"),
    (r"(?<=[/ -]20\d\d)(?=[A-Z][a-z])|(?<=/\d\d)(?=[A-Z][a-z])|(?<=%)(?=[A-Z])", "\n"),
    (r"(?<=[A-Z\d])(?=(?:changes to|remains|becomes)\b)", " "),
    (r"\b(changes to|remains|becomes)(?=[A-Z\d])", r"\1 "),
    (r"(?<=[A-Za-z]:)(?=[\w$(])", " "),
    (r"(?<=\b[0-9A-Z]\d{4}[0-9A-Z]\d{3})(?=[A-Z]{1,5}:|Note|NOTE)", "\n"),
)


def _wrapped(first: str, second: str) -> tuple[str, str]:
    """A label on two lines, with the start of its value between the halves."""
    return (
        rf"(?i)^({first}) (?!{second})([^\n]{{1,200}})\n{{1,2}}({second}\*?(?::|$))",
        r"\1 \3 \2\n",
    )


_WRAPPED = rules(
    _wrapped("(?:new )?deliverables?", "per contract"),
    _wrapped("(?:new )?deliverables? per", "contract"),
    _wrapped("new", "deliverable(?: per contract)?"),
    _wrapped("contracts?(?! adjustment)|new(?= \\d)", "multiplier"),
    _wrapped("strike(?! price)", "(?:divisor|prices?)"),
    _wrapped("number of", "contracts"),
    _wrapped("settlement(?= (?:\\S+:|no ch|unch))", "(?:allocation|prices?)"),
    _wrapped("underlying", "security"),
    _wrapped("effective(?! date)", "date"),
    _wrapped("(?:option|futures)(?! symbol)", "symbols?"),
    (r"(?i)\b(new deliverable) (1\) [^:]{1,200}?|[\d$][^:]{1,200}?) (per contract:)", r"\1 \3 \2"),
)


def clean(text: str) -> str:
    """The memo as the reviewer sees it, and as it is parsed."""
    text = tidy(rewrite(without_markup(text), _PAGES))
    return tidy(rewrite(rewrite(text, _GLUED), _WRAPPED))
