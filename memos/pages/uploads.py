"""A file that a member gives to a page, chosen or pasted."""

import base64
from typing import IO

from django import forms

from memos.reading.sizes import MEGABYTE

# The site keeps nothing, so a file of up to this size goes back with the page, for the next step.
MAX_CARRIED_BYTES = 2 * MEGABYTE


class UploadForm(forms.Form):
    """`holds` says what the file is of, for messages."""

    holds = "rows"

    file = forms.FileField(required=False, allow_empty_file=True)
    pasted = forms.CharField(required=False, strip=False)
    carried = forms.CharField(required=False)
    carried_name = forms.CharField(required=False)

    def clean_carried(self) -> bytes:
        try:
            return base64.b64decode(self.cleaned_data["carried"])
        except ValueError:
            return b""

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
        name, data = given.get("carried_name", ""), given.get("carried")
        if chosen := given.get("file"):
            chosen.seek(0)
            name, data = chosen.name, chosen.read() if chosen.size <= MAX_CARRIED_BYTES else None
        return {"name": name[:100], "data": base64.b64encode(data).decode()} if data else None

    def messages(self) -> dict[str, str]:
        """Each field's errors. Those of the whole form stand beside the file."""
        errors = {name: " ".join(map(str, each)) for name, each in self.errors.items()}
        if refused := errors.pop("__all__", None):
            errors["file"] = refused
        return errors
