"""A real OpenID Connect provider, in a process of its own."""

import subprocess
from contextlib import contextmanager

import pytest
import requests

from tests.support import ROOT
from tests.support.site import PATIENCE, free_port, is_listening, wait_for

PROVIDER = ROOT / ".venv-provider" / "bin" / "oidc-provider-mock"


@contextmanager
def provider():
    """Gives its issuer."""
    if not PROVIDER.exists():
        pytest.skip("The identity provider is not installed. scripts/test installs it.")
    port = free_port()
    command = [PROVIDER, "--port", str(port)]
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    with subprocess.Popen(command, **quiet) as process:
        try:
            wait_for(lambda: process.poll() is not None or is_listening(port), "the provider")
            yield f"http://127.0.0.1:{port}"
        finally:
            process.kill()


def set_claims(issuer, subject, **claims):
    requests.put(f"{issuer}/users/{subject}", json=claims, timeout=PATIENCE).raise_for_status()
