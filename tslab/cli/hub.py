"""`tslab hub`: write a JupyterHub's configuration for a class."""

import os
import shlex
import sys
from argparse import Namespace
from pathlib import Path
from urllib.parse import urlsplit

from tslab.base.errors import CommandError
from tslab.hub.extra import require_extra
from tslab.hub.settings import CONFIG_FILE, LOOPBACK, Settings, secure_url


def run(arguments: Namespace) -> int:
    url = _public_url(arguments)
    addresses = {
        name: secure_url(getattr(arguments, name), f"--{name.replace('_', '-')}")
        for name in ("authorize_url", "keys_url", "token_url")
    }
    if sys.platform != "linux" or os.geteuid() != 0:
        raise CommandError("A hub makes Unix accounts. Run this as root, on Linux.")
    require_extra()
    from tslab.hub.preparing import owner_of, prepare

    settings = Settings(
        class_folder=str(arguments.class_folder.resolve()),
        owner=owner_of(arguments.class_folder),
        instructors=arguments.instructor,
        claim=arguments.claim,
        issuer=arguments.issuer,
        client_id=arguments.client_id,
        url=url,
        ip=arguments.ip,
        port=arguments.port,
        public_key={},
        token_audience=arguments.token_audience or "",
        **addresses,
    )
    folder = arguments.folder.resolve()
    prepare(folder, settings, arguments.reset)
    if arguments.reset:
        print("The class has forgotten its course in the LMS, and who has signed in.")
    print(f"Wrote {folder}. The hub will listen on {settings.ip}, port {settings.port}.")
    print(f"Instructors sign in to the account {settings.owner}. One of them must sign in first.")
    print("The LMS needs these addresses:")
    print(f"  Launch    {url}/")
    for name, path in {
        "Login": "oauth_login",
        "Redirect": "oauth_callback",
        "Keys": "keys",
    }.items():
        print(f"  {name:<9} {url}/hub/lti13/{path}")
    start = [str(Path(sys.executable).with_name("jupyterhub")), "-f", str(folder / CONFIG_FILE)]
    print(f"Start the hub as root, or restart it: {shlex.join(start)}")
    return 0


def _public_url(arguments: Namespace) -> str:
    if not 1 <= arguments.port <= 65533:
        raise CommandError("--port must be from 1 to 65533. The hub uses the next two as well.")
    url = secure_url(arguments.url or f"http://127.0.0.1:{arguments.port}", "--url").rstrip("/")
    if any((parts := urlsplit(url))[2:]):
        raise CommandError(f"--url must end with the host, as in {parts.scheme}://{parts.netloc}.")
    if arguments.ip not in LOOPBACK and parts.scheme != "https":
        raise CommandError("A hub that other machines reach needs its https address. Pass --url.")
    return url
