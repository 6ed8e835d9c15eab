"""What `tslab hub` was told, and the folder in which it writes that for JupyterHub."""

import json
import re
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any, Self
from urllib.parse import urlsplit

from tslab.base.errors import CommandError
from tslab.base.files import read_versioned, replace_file

SETTINGS_FILE = "hub.json"
CONFIG_FILE = "jupyterhub_config.py"
LOOPBACK = ("127.0.0.1", "localhost", "::1")
_FORMAT = 2
_CONFIG = b'''\
"""Connects JupyterHub to the class that hub.json names. Add your own settings at the end."""

from tslab.hub.configuration import configure

c = get_config()  # noqa: F821
configure(c, __file__)
'''


@dataclass(frozen=True)
class Settings:
    """`owner` is the Unix account that owns the class folder, and that instructors sign in to.

    `claim` names the part of the LMS's token that is looked up among instructors and students.
    """

    class_folder: str
    owner: str
    instructors: list[str]
    claim: str
    issuer: str
    client_id: str
    authorize_url: str
    keys_url: str
    token_url: str
    url: str
    ip: str
    port: int
    public_key: dict[str, Any]
    token_audience: str = ""  # Format 1 lacks it.

    @classmethod
    def read(cls, folder: Path) -> Self:
        return cls(**read_versioned(folder / SETTINGS_FILE, _FORMAT, "Run tslab hub again."))

    def write(self, folder: Path) -> None:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        folder.chmod(0o700)
        fields = json.dumps({"format": _FORMAT, **asdict(self)}, indent=1)
        replace_file(folder / SETTINGS_FILE, fields.encode())
        if not (folder / CONFIG_FILE).exists():
            replace_file(folder / CONFIG_FILE, _CONFIG)


def secure_url(text: str, name: str) -> str:
    """An address to which a token can be sent without others reading it on the way."""
    try:
        parts = urlsplit(text)
        is_secure = parts.scheme == "https" or parts.scheme == "http" and parts.hostname in LOOPBACK
        if is_secure and parts.hostname and parts.port != 0 and not re.search(r"\s", text):
            return text
    except ValueError:
        pass
    raise CommandError(f"{name} must be a web address that begins with https://, not {text!r}.")
