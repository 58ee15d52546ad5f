"""A saved mail: its body and its attachments."""

import codecs
import re
from dataclasses import dataclass
from email import message_from_bytes, policy
from email.message import Message

from memos.reading.decoding import decode
from memos.reading.result import Refused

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
    """`bodies` are the same message as plain text and as HTML."""

    bodies: list[str]
    attachments: list[tuple[str, bytes]]


def _as_sent(data: bytes) -> bytes:
    """Undo what an editor does to a saved mail: another encoding, other line ends, padding."""
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        data = decode(data).encode()
    data = data.removeprefix(codecs.BOM_UTF8).lstrip()
    if b"\n" not in data:
        data = data.replace(b"\r", b"\n")
    padded = re.match(rb"[^\n]* \r?\n", data)
    return re.sub(rb" (?=\r?\n)", b"", data) if padded else data


def is_mail(data: bytes) -> bool:
    head = re.split(rb"\r?\n\r?\n", _as_sent(data[:65536]), maxsplit=1)[0]
    return bool(_FIRST_LINE.match(head) and _TRANSPORT.search(head))


def open_mail(data: bytes) -> Mail:
    try:
        mail = _take_apart(_as_sent(data))
    # The parser meets a malformed header with whatever exception comes to hand.
    except Exception as problem:
        raise Refused("damaged", "The mail is damaged.") from problem
    if len(mail.attachments) > MAX_ATTACHMENTS:
        raise Refused("too_many_files", f"The mail has over {MAX_ATTACHMENTS} attachments.")
    return mail


def _take_apart(data: bytes) -> Mail:
    message = message_from_bytes(data, policy=policy.default)
    mail = Mail([], [])
    for part in message.walk():
        content = part.get_payload(decode=True)
        if not isinstance(content, bytes) or not content.strip():
            continue
        name, kind = part.get_filename(), part.get_content_maintype()
        if kind == "text" and not name and not part.is_attachment():
            mail.bodies.append(_with_heading(message, _text(part, content)))
        # A picture shown inside the message is a logo or a signature.
        elif kind != "image" or part.is_attachment():
            name = re.sub(r"[\x00-\x1f\ud800-\udfff]", "", name or "attachment")
            mail.attachments.append((name, content))
    return mail


def _text(part: Message, content: bytes) -> str:
    try:
        return decode(content.decode(part.get_content_charset() or "ascii").encode())
    except (LookupError, ValueError):
        return decode(content)


def _with_heading(message: Message, body: str) -> str:
    """Where the mail itself is the memo, its subject is the memo's.

    Its date is only when it was sent, so it is left for a person to confirm.
    """
    return body if _OWN_SUBJECT.search(body) else f"Subject: {message['subject'] or ''}\n\n{body}"
