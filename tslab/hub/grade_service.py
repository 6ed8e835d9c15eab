"""The LMS's own gradebook, reached through LTI's Assignment and Grade Services."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any

import requests
from pylti1p3.assignments_grades import AssignmentsGradesService
from pylti1p3.exception import LtiException
from pylti1p3.grade import Grade
from pylti1p3.lineitem import LineItem
from pylti1p3.registration import Registration
from pylti1p3.service_connector import ServiceConnector

from tslab.base.errors import CommandError
from tslab.classroom.records.store import Gradebook, Setting
from tslab.hub.settings import secure_url

_SCOPES = [
    f"https://purl.imsglobal.org/spec/lti-ags/scope/{name}"
    for name in ("lineitem", "result.readonly", "score")
]
_TIMEOUT_SECONDS = 60
# Canvas would take each score as a new submission: it uses an attempt, and can be fined as late.
# LTI lets a score carry such an extension, which any other LMS ignores.
_ONLY_A_SCORE = {"https://canvas.instructure.com/lti/submission": {"new_submission": False}}


@dataclass(frozen=True)
class Column:
    """LTI calls it a line item. One that is yet to be made has no `url`."""

    title: str
    out_of: float
    tag: str
    url: str = ""


class GradeService:
    def __init__(self, gradebook: Gradebook) -> None:
        if not (platform := gradebook.setting(Setting.LTI_PLATFORM)):
            raise CommandError("This class has no hub. Run tslab hub, or use tslab export.")
        if not (course := gradebook.setting(Setting.LTI_COURSE)):
            raise CommandError("No instructor has opened the hub from the LMS yet. Do that first.")
        grades = course["grades"]
        if not grades.get("lineitems") or not set(_SCOPES) <= set(grades.get("scope") or ()):
            raise CommandError(
                "The LMS does not let the hub manage columns, read results and send scores. "
                "Allow all three in its settings for the tool, and open the hub from it again."
            )
        registration = Registration().set_issuer(platform["issuer"])
        registration.set_client_id(platform["client_id"]).set_auth_token_url(platform["token_url"])
        registration.set_auth_audience(platform.get("token_audience") or platform["token_url"])
        registration.set_tool_private_key(platform["private_key"])
        registration.set_tool_public_key(platform["public_key"])
        endpoint: Any = {"scope": _SCOPES, "lineitems": grades["lineitems"]}
        self.course: str = course["title"]
        self._service = AssignmentsGradesService(_Connector(registration), endpoint)

    def columns(self) -> list[Column]:
        """An LMS shows a tool only the columns that belong to that tool."""
        with _reported():
            return [_column(LineItem(each)) for each in self._service.get_lineitems()]

    def make(self, column: Column) -> Column:
        item = LineItem().set_label(column.title).set_score_maximum(column.out_of)
        with _reported():
            return _column(self._service.create_lineitem(item.set_tag(column.tag)))

    def scores(self, column: Column) -> dict[str, float]:
        """The scores that the LMS has, in the column's points, by its own id of each user."""
        with _reported():
            results = self._service.get_grades(LineItem().set_id(column.url))
            return {
                str(each["userId"]): score * column.out_of / (each.get("resultMaximum") or 1)
                for each in results
                if (score := each.get("resultScore")) is not None
            }

    def send(self, column: Column, user: str, score: float, handed_in: datetime | None) -> None:
        grade = Grade().set_user_id(user).set_score_given(score).set_score_maximum(column.out_of)
        grade.set_activity_progress("Completed").set_grading_progress("FullyGraded")
        now = datetime.now(UTC)
        grade.set_timestamp(now.isoformat(timespec="milliseconds")).set_extra_claims(_ONLY_A_SCORE)
        if handed_in:  # A student's clock can be ahead, and Canvas refuses a time in the future.
            grade.set_submitted_at(min(handed_in, now).isoformat(timespec="milliseconds"))
        with _reported():
            self._service.put_grade(grade, LineItem().set_id(column.url))


def _column(item: LineItem) -> Column:
    out_of = float(item.get_score_maximum() or 0)
    return Column(item.get_label() or "", out_of, item.get_tag() or "", item.get_id() or "")


@contextmanager
def _reported() -> Iterator[None]:
    try:
        yield
    except LtiException as error:
        raise CommandError(f"The LMS refused. {error}") from None
    except requests.RequestException as error:
        raise CommandError(f"The LMS did not answer properly: {error}") from None


class _Session(requests.Session):
    def send(self, request: Any, **options: Any) -> requests.Response:
        secure_url(request.url, "An address that the LMS gives")
        return super().send(request, **options | {"timeout": _TIMEOUT_SECONDS})


class _Connector(ServiceConnector):
    """Keeps its access token for one command, which is shorter than the hour that it lasts."""

    def __init__(self, registration: Registration) -> None:
        super().__init__(registration, _Session())
        self._tokens: dict[str, str] = {}

    def _get_cached_access_token(self, scope_key: str) -> str | None:
        return self._tokens.get(scope_key)

    def _cache_access_token(self, scope_key: str, access_token: str, expires_in: float) -> None:
        self._tokens[scope_key] = access_token
