"""An LMS on loopback, with one course. lti1p3platform signs its tokens and checks the tool's."""

import json
import secrets
import threading
import time
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta
from html import escape
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit

import jwt
from jwcrypto.jwk import JWK
from lti1p3platform.exceptions import LtiException
from lti1p3platform.ltiplatform import LTI1P3PlatformConfAbstract
from lti1p3platform.registration import Registration

CLAIM = "https://purl.imsglobal.org/spec/lti/claim/"
GRADES = "https://purl.imsglobal.org/spec/lti-ags/claim/endpoint"
SCOPE = "https://purl.imsglobal.org/spec/lti-ags/scope/"
CANVAS = "https://canvas.instructure.com/lti/submission"
ISSUER, CLIENT = "https://lms.example", "the-hub"


def new_key():
    return JWK.generate(kty="RSA", size=2048).export_to_pem(True, None).decode()


class MockLMS(LTI1P3PlatformConfAbstract):
    """`results` has each column's scores by user. Scores for users who `left` are refused.

    It takes scores as Canvas's `scores_controller.rb` and `grade_student` do. `submissions` has
    the user and the time of each attempt that a score made, and `posted` has every message.
    """

    def init_platform_config(self, url):
        self.url, self.columns, self.results, self.left, self.launches = url, [], {}, set(), {}
        self.submissions, self.posted, self.excused = [], [], set()
        self.audience = f"{url}/token"
        key = new_key()
        self._registration = Registration().set_iss(ISSUER).set_client_id(CLIENT)
        self._registration.set_platform_private_key(key)
        self._registration.set_platform_public_key(
            JWK.from_pem(key.encode()).export_to_pem().decode()
        )

    def get_registration_by_params(self):
        return self._registration

    def claims(self, who, role="Learner", course="c1", **changes):
        scopes = [SCOPE + name for name in ("lineitem", "result.readonly", "score")]
        return {
            "iss": ISSUER,
            "aud": CLIENT,
            "sub": f"user-{who}",
            "email": f"{who}@example.org",
            "iat": int(time.time()),
            "exp": int(time.time()) + 300,
            f"{CLAIM}message_type": "LtiResourceLinkRequest",
            f"{CLAIM}version": "1.3.0",
            f"{CLAIM}deployment_id": "1",
            f"{CLAIM}target_link_uri": "/",
            f"{CLAIM}resource_link": {"id": "link"},
            f"{CLAIM}roles": [f"http://purl.imsglobal.org/vocab/lis/v2/membership#{role}"],
            f"{CLAIM}context": {"id": course, "label": "TS", "title": "Time series"},
            GRADES: {"scope": scopes, "lineitems": f"{self.url}/columns?course={course}"},
        } | changes

    def login_form(self, claims, hub, key=None):
        """What the LMS has a browser post to the hub, to begin a sign-in."""
        self.launches[hint := secrets.token_hex(8)] = claims, key
        return {"iss": ISSUER, "client_id": CLIENT, "login_hint": hint, "target_link_uri": hub}

    def add_column(self, label, out_of, **more):
        url = f"{self.url}/columns/{len(self.columns)}?course=c1"
        self.columns.append({"id": url, "label": label, "scoreMaximum": out_of, **more})
        self.results[label] = {}
        return self.columns[-1]

    def excuse(self, label, user):
        """A tool sees only that the result, if there was one, has lost its score."""
        self.excused.add((label, user))
        if user in self.results[label]:
            self.results[label][user] = None

    def answer(self, method, path, query, headers, body):
        if path == "/keys":
            return 200, self.get_jwks()
        if path == "/authorize":
            return 200, self._authorize(query)
        if path == "/token":
            form = dict(parse_qsl(body))
            if self.tool_validate_and_decode(form["client_assertion"])["aud"] != self.audience:
                return 400, {"error": "invalid_client"}
            return 200, self.get_access_token(form)
        _, _, *rest = path.split("/")
        needs = {"scores": "score", "results": "result.readonly"}[rest[1]] if rest else "lineitem"
        token = headers["Authorization"].removeprefix("Bearer ")
        if not self.validate_token(token, [SCOPE + needs]) or query["course"] != "c1":
            return 403, {}
        if not rest and method == "GET":
            return 200, self.columns
        if not rest:
            item = json.loads(body)
            return 201, self.add_column(item["label"], item["scoreMaximum"], tag=item["tag"])
        column = self.columns[int(rest[0])]
        results, out_of = self.results[column["label"]], column["scoreMaximum"]
        if needs == "result.readonly":
            return 200, [
                {"userId": user, "resultMaximum": out_of}
                | ({} if score is None else {"resultScore": score})
                for user, score in results.items()
            ]
        assert headers["Content-Type"] == "application/vnd.ims.lis.v1.score+json"
        return self._take(json.loads(body), column["label"], out_of), {}

    def _take(self, score, label, out_of):
        self.posted.append(score)
        assert (score["activityProgress"], score["gradingProgress"]) == ("Completed", "FullyGraded")
        assert datetime.fromisoformat(score["timestamp"]).tzinfo
        if (user := score["userId"]) in self.left:
            return 422
        now, extension = datetime.now(UTC), score.get(CANVAS, {})
        stated = score.get("submission", {}).get("submittedAt") or extension.get("submitted_at")
        submitted = datetime.fromisoformat(stated) if stated else now
        if submitted > now + timedelta(minutes=1):
            return 400
        if extension.get("new_submission", True) and extension.get("submission_type") != "none":
            self.submissions.append((user, submitted))
        self.results[label][user] = round(score["scoreGiven"] / score["scoreMaximum"] * out_of, 2)
        self.excused.discard((label, user))
        return 200

    def _authorize(self, query):
        claims, key = self.launches.pop(query["login_hint"])
        token = Registration.encode_and_sign(
            claims | {"nonce": query["nonce"]},
            key or self._registration.get_platform_private_key(),
            {"kid": self._registration.get_kid()},
        )
        fields = {"id_token": token, "state": query["state"]}
        inputs = "".join(f'<input name="{k}" value="{escape(v)}">' for k, v in fields.items())
        form = f'<form method="post" action="{escape(query["redirect_uri"])}">{inputs}</form>'
        return f"{form}<script>document.forms[0].submit()</script>"


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        url = urlsplit(self.path)
        body = self.rfile.read(int(self.headers.get("Content-Length", 0))).decode()
        request = self.command, url.path, dict(parse_qsl(url.query)), self.headers, body
        try:
            status, reply = self.server.lms.answer(*request)
        except (LtiException, jwt.PyJWTError):
            status, reply = 401, {}
        self.send_response(status)
        self.send_header("Content-Type", "text/html" if type(reply) is str else "application/json")
        self.end_headers()
        self.wfile.write((reply if type(reply) is str else json.dumps(reply)).encode())

    do_POST = do_GET

    def log_message(self, *_):
        pass


@contextmanager
def running():
    with ThreadingHTTPServer(("127.0.0.1", 0), _Handler) as server:
        server.lms = MockLMS(url=f"http://127.0.0.1:{server.server_port}")
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        try:
            yield server.lms
        finally:
            server.shutdown()
