from django import forms
from django.core.mail.message import sanitize_address

from memos.web.watch_list import SymbolsField


class ChoicesForm(forms.Form):
    symbols = SymbolsField(required=False)
    digest = forms.BooleanField(required=False)


class SignupForm(ChoicesForm):
    email = forms.EmailField(
        max_length=254, error_messages={"required": "Give the address to send alerts to."}
    )

    def clean_email(self) -> str:
        return clean_address(self.cleaned_data["email"])


def clean_address(email: str) -> str:
    """The one spelling in which an address is kept."""
    try:
        return sanitize_address(email.lower(), "utf-8")
    except ValueError:
        raise forms.ValidationError("Mail cannot be sent to that address.") from None
