"""Serve the desk on loopback, to whoever has its token."""

import json
import secrets
import socket
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any
from urllib.parse import urlencode

from sqlalchemy.exc import DatabaseError
from tornado import httpserver, netutil, web

from tslab.base.errors import CommandError
from tslab.classroom.pages.desk.actions import Desk

STATIC = Path(__file__).with_name("static")
HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self' 'unsafe-inline'; img-src data:; "
        "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
    ),
    "Cache-Control": "no-store",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}


@dataclass
class Server:
    """The token travels in a header and not a cookie, which every other port would be sent."""

    desk: Desk
    sockets: list[socket.socket]
    token: str = field(default_factory=lambda: secrets.token_hex(24))
    tickets: dict[str, str] = field(default_factory=dict)

    @classmethod
    def bind(cls, desk: Desk, port: int) -> "Server":
        try:
            return cls(desk, netutil.bind_sockets(port, "127.0.0.1"))
        except OSError as error:
            raise CommandError(
                f"Port {port} cannot be used: {error.strerror}. Choose another, or omit --port."
            ) from None

    def address(self, marker: str, question: str, once: bool = False) -> str:
        """An address that works `once` is safe in a command line, which other users can read."""
        path = "/?" + urlencode({"token": self.token, "marker": marker, "question": question})
        if once:
            self.tickets[ticket := secrets.token_hex(24)] = path
            path = f"/?ticket={ticket}"
        return f"http://127.0.0.1:{self.sockets[0].getsockname()[1]}{path}"

    def start(self) -> None:
        """Call this in a running event loop."""
        routes: list[Any] = [
            ("/", _Page, {"server": self}),
            ("/(show|save|rubric)", _Action, {"server": self}),
            (r"/(desk\.js|desk\.css)", web.StaticFileHandler, {"path": STATIC}),
            (r"/(cells\.css)", web.StaticFileHandler, {"path": STATIC.parents[1] / "templates"}),
        ]
        application = web.Application(routes, log_function=lambda handler: None)
        httpserver.HTTPServer(application, max_body_size=2**20).add_sockets(self.sockets)


class _Handler(web.RequestHandler):
    def initialize(self, server: Server) -> None:
        self.server = server

    def set_default_headers(self) -> None:
        for name, value in HEADERS.items():
            self.set_header(name, value)

    def require(self, token: str) -> None:
        """Any port will do, so that the desk works through an SSH tunnel."""
        request = self.request
        is_local = request.host_name in ("127.0.0.1", "localhost")
        is_ours = request.headers.get("Origin") in (None, f"http://{request.host}")
        has_token = secrets.compare_digest(token.encode(), self.server.token.encode())
        if not (is_local and is_ours and has_token):
            self.set_status(403)
            raise web.Finish("Open the address that tslab mark printed, with its token.")


class _Page(_Handler):
    def get(self) -> None:
        if path := self.server.tickets.pop(self.get_argument("ticket", ""), None):
            return self.redirect(path)
        self.require(self.get_argument("token", ""))
        self.write((STATIC / "desk.html").read_bytes())


class _Action(_Handler):
    def post(self, action: str) -> None:
        self.require(self.request.headers.get("Authorization", "").removeprefix("token "))
        try:
            self.write(self.server.desk.respond(action, json.loads(self.request.body)))
        except DatabaseError as error:
            self.write({"error": f"The gradebook cannot be used: {error.orig}."})
        except (ValueError, KeyError, TypeError, AttributeError) as error:
            raise web.HTTPError(400, "The desk cannot read a request: %r", error) from error
