"""A saved mail: its body and its attachments."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from email import message_from_bytes, policy
from email.message import Message
from typing import Any

from memos.reading.decoding import decode_checked
from memos.reading.display import plain
from memos.reading.display.shown import Shown
from memos.reading.result import UnreadableFile

MAX_ATTACHMENTS = 200
# A memo's own text opens with Date:, Subject:, To: and From: too, so those prove nothing.
_TRANSPORT = re.compile(
    rb"^(?:mime-version|message-id|received|return-path|content-type):|^from:.*@",
    re.IGNORECASE | re.MULTILINE,
)
_FIRST_LINE = re.compile(rb"From |[A-Za-z][\w-]*:")
_OWN_SUBJECT = re.compile(r"subject\W{0,4}:", re.IGNORECASE)


@dataclass(frozen=True, slots=True)
class Mail:
    """`body` is the message as a mail program shows it."""

    body: Shown
    attachments: list[tuple[str, bytes]]


def is_mail(data: bytes) -> bool:
    if data.startswith(b"%PDF-"):
        return False
    head = re.split(rb"\r?\n\r?\n", data[:65536], maxsplit=1)[0]
    return bool(_FIRST_LINE.match(head) and _TRANSPORT.search(head))


def open_mail(data: bytes) -> Mail:
    # Other line ends, or spaces before them, break the encoding of a body in silence.
    if b"\n" not in data or re.match(rb"[^\n]* \r?\n[^\n]* \r?\n", data):
        message = "The mail's line ends have been changed. Save it again from the mail program."
        raise UnreadableFile("damaged", message)
    try:
        mail = _take_apart(data)
    # The parser meets a malformed header with whatever exception comes to hand.
    except Exception as problem:
        raise UnreadableFile("damaged", "The mail is damaged.") from problem
    if len(mail.attachments) > MAX_ATTACHMENTS:
        raise UnreadableFile("too_many_files", f"The mail has over {MAX_ATTACHMENTS} attachments.")
    return mail


def _take_apart(data: bytes) -> Mail:
    message = message_from_bytes(data, policy=policy.default)
    attachments = []
    for part in message.walk():
        # A picture shown inside the message is a logo or a signature.
        inline = part.get_content_maintype() == "image" and not part.is_attachment()
        if (content := _content(part)) and not inline and not _is_body(part):
            name = re.sub(r"[\x00-\x1f\ud800-\udfff]", "", part.get_filename() or "attachment")
            attachments.append((name, content))
    texts = list(_bodies(message))
    body = "\n".join(one.text for one in texts)
    doubts = tuple(doubt for one in texts for doubt in one.doubts)
    # Where the mail itself is the memo, its subject is the memo's. Its date is only when it was
    # sent, so that is left for a person to confirm.
    if body and not _OWN_SUBJECT.search(body):
        body = f"Subject: {message.get('subject', '')}\n\n{body}"
    return Mail(Shown(body, doubts), attachments)


def _content(part: Message) -> bytes:
    content = part.get_payload(decode=True)
    return content if isinstance(content, bytes) and content.strip() else b""


def _is_body(part: Message) -> bool:
    attached = part.get_filename() or part.get_content_disposition() == "attachment"
    return part.get_content_maintype() == "text" and not attached


def _bodies(part: Any) -> Iterator[Shown]:
    if part.get_content_type() == "multipart/alternative":
        # The plain copy has lost what the HTML strikes out, hides or raises.
        copies = sorted(part.iter_parts(), key=_richness, reverse=True)
        yield from next(filter(None, (list(_bodies(copy)) for copy in copies)), [])
    elif part.is_multipart():
        for inner in part.get_payload():
            yield from _bodies(inner)
    elif _is_body(part):
        text, doubts = decode_checked(_content(part), part.get_content_charset())
        if str(part.get_param("delsp")).lower() == "yes":
            # The sender broke long lines anywhere, even inside a figure.
            text = text.replace(" \n", "")
        shown = plain.show(Shown(text, doubts), part.get_content_subtype() == "html")
        if shown.text.strip():
            yield shown


def _richness(part: Message) -> tuple[bool, bool]:
    kinds = {inner.get_content_type() for inner in part.walk()}
    return "text/html" in kinds, "text/plain" in kinds
