"""A file that a member gives to a page, chosen or pasted."""

import base64
from typing import IO

from django import forms
from django.core.files.uploadedfile import UploadedFile

from memos.reading.sizes import MEGABYTE

# The site keeps nothing, so a file of up to this size goes back with the page, for the next step.
MAX_CARRIED_BYTES = 2 * MEGABYTE


class CarriedFile(forms.Field):
    """The content of a file that went back with the last page."""

    def __init__(self) -> None:
        super().__init__(required=False)

    def to_python(self, value: str | None) -> bytes:
        try:
            return base64.b64decode(value or "")
        except ValueError:
            return b""


def to_carry(
    chosen: UploadedFile | None, data: bytes | None, name: str, max_bytes: int = MAX_CARRIED_BYTES
) -> dict[str, str] | None:
    """The name and content that go back with the page: of a file just chosen, or else as before."""
    if chosen:
        chosen.seek(0)
        fits = (chosen.size or 0) <= max_bytes
        name, data = chosen.name or "", chosen.read() if fits else None
    return {"name": name[:100], "data": base64.b64encode(data).decode()} if data else None


class UploadForm(forms.Form):
    """`holds` says what the file is of, for messages."""

    holds = "rows"

    file = forms.FileField(required=False, allow_empty_file=True)
    pasted = forms.CharField(required=False, strip=False)
    carried = CarriedFile()
    carried_name = forms.CharField(required=False)

    def clean(self) -> None:
        given = self.cleaned_data
        chosen, pasted = given.get("file"), given.get("pasted", "").strip()
        if (chosen and pasted) or not (chosen or pasted or given.get("carried")):
            self.add_error("file", f"Choose a file or paste {self.holds}: one of the two.")

    def content(self) -> bytes | IO[bytes]:
        given = self.cleaned_data
        pasted: str = given.get("pasted", "")
        return given.get("file") or (
            pasted.encode() if pasted.strip() else given.get("carried", b"")
        )

    def to_carry(self) -> dict[str, str] | None:
        given = self.cleaned_data
        if given.get("pasted", "").strip():
            return None
        return to_carry(given.get("file"), given.get("carried"), given.get("carried_name", ""))

    def messages(self) -> dict[str, str]:
        """Each field's errors. Those of the whole form stand beside the file."""
        errors = {name: " ".join(map(str, each)) for name, each in self.errors.items()}
        if refused := errors.pop("__all__", None):
            errors["file"] = refused
        return errors
