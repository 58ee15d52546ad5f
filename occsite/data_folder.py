"""Where the embedded database, queue and secret key live."""

import os
import secrets
import tempfile
from contextlib import suppress
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parent.parent


def data_folder() -> Path:
    if chosen := os.environ.get("OCCSITE_DATA_DIR"):
        return Path(chosen).expanduser().resolve()
    return CHECKOUT / "data" if (CHECKOUT / "manage.py").exists() else Path.home() / ".occsite"


def use_demo_folder() -> None:
    """Keep this process and its children away from real data, wherever that is."""
    os.environ["OCCSITE_DATA_DIR"] = str(data_folder() / "demo")
    for name in ("DATABASE_URL", "REDIS_URL", "EMAIL_URL"):
        os.environ.pop(name, None)


def secret_key(folder: Path) -> str:
    """The folder's key, made on first use. Processes that start together get the same one."""
    path = folder / "secret_key"
    if not path.exists():
        with tempfile.NamedTemporaryFile("w", dir=folder) as draft:
            draft.write(secrets.token_urlsafe(50))
            draft.flush()
            with suppress(FileExistsError):
                os.link(draft.name, path)
    return path.read_text().strip()
