"""What a class knows of its LMS, and who may sign in from it. It is all kept in the gradebook."""

import json
import re
from typing import Any

from jwcrypto.jwk import JWK
from pylti1p3.registration import Registration

from tslab.base.errors import CommandError
from tslab.base.files import digest
from tslab.classroom.records.roster import Roster
from tslab.classroom.records.store import Gradebook, Setting
from tslab.hub.settings import Settings

_CLAIM = "https://purl.imsglobal.org/spec/lti/claim/"
_GRADES = "https://purl.imsglobal.org/spec/lti-ags/claim/endpoint"
_INSTRUCTOR = {"http://purl.imsglobal.org/vocab/lis/v2/membership#Instructor", "Instructor"}


def register(gradebook: Gradebook, settings: Settings, reset: bool) -> dict[str, Any]:
    """Record the LMS, and return the public half of the class's key. The caller commits."""
    before = gradebook.setting(Setting.LTI_PLATFORM) or {}
    if reset:
        gradebook.set(Setting.LTI_COURSE, None)
        for student in links(gradebook):
            gradebook.set(Setting.LTI_LINK, None, key=student)
    elif gradebook.setting(Setting.LTI_COURSE) and before["issuer"] != settings.issuer:
        raise CommandError(
            f"This class signs in from {before['issuer']}. To change its LMS, pass --reset."
        )
    if not (private := before.get("private_key")):
        private = JWK.generate(kty="RSA", size=2048).export_to_pem(True, None).decode()
    public = JWK.from_pem(private.encode()).export_to_pem().decode()
    names = "issuer", "client_id", "token_url", "token_audience"
    platform = {name: getattr(settings, name) for name in names}
    keys = {"private_key": private, "public_key": public}
    gradebook.set(Setting.LTI_PLATFORM, platform | keys)
    return dict(Registration.get_jwk(public))


def links(gradebook: Gradebook) -> dict[str, dict[str, str]]:
    """For each student who has signed in, the LMS's id of that `user`, and their `account`."""
    return {
        student: link
        for student, link in gradebook.settings_by_key(Setting.LTI_LINK).items()
        if link
    }


def admit(gradebook: Gradebook, settings: Settings, token: dict[str, Any]) -> str:
    """The Unix account of the person in a verified token, or a refusal. The caller commits.

    A hub can be opened from other courses too, so an instructor's first sign-in fixes the course.
    """
    context = token.get(f"{_CLAIM}context") or {}
    place = [token.get(f"{_CLAIM}deployment_id"), context.get("id")]
    if not token.get("sub") or not context.get("id"):
        raise CommandError("Sign in to your LMS, and open the hub from inside your course.")
    name, course = _name_in(token, settings.claim), gradebook.setting(Setting.LTI_COURSE)
    if course and course["place"] != place:
        raise CommandError("This hub belongs to another course.")
    is_listed = name.lower() in map(str.lower, settings.instructors)
    if is_listed and _INSTRUCTOR & set(token.get(f"{_CLAIM}roles") or ()):
        grades = token.get(_GRADES) or (course or {}).get("grades") or {}
        title = context.get("title") or context["id"]
        gradebook.set(Setting.LTI_COURSE, {"place": place, "title": title, "grades": grades})
        return settings.owner
    if not course:
        raise CommandError(
            "The class is not open yet. One of its instructors must sign in first. "
            f"Your LMS gives your {settings.claim} as {name!r}."
        )
    return _student_account(gradebook, settings, str(token["sub"]), name)


def _name_in(token: dict[str, Any], claim: str) -> str:
    source = token.get(f"{_CLAIM}custom") or {} if claim.startswith("custom_") else token
    return str(source.get(claim.removeprefix("custom_")) or "").strip()


def _student_account(gradebook: Gradebook, settings: Settings, user: str, name: str) -> str:
    """People can change their address in an LMS, so it is used only at their first sign-in."""
    roster, known = Roster(gradebook), links(gradebook)
    linked = (student for student, link in known.items() if link["user"] == user)
    student = next(linked, None) or _on_roster(roster, settings.claim, name)
    if student in roster.removed:
        raise CommandError("You are no longer a member of this class. Ask your instructor.")
    if student not in known:
        words = (_plain(gradebook.course_id), _plain(student))
        mark = digest(json.dumps([settings.class_folder, settings.issuer, user]).encode())[:6]
        known[student] = {"user": user, "account": "-".join([*words, mark])}
        gradebook.set(Setting.LTI_LINK, known[student], key=student)
    if known[student]["user"] != user:
        raise CommandError(f"Another user of the LMS has signed in as {name}. Ask your instructor.")
    account = known[student]["account"]
    if roster.own_id(account) != student:
        roster.add_alias(account, student)  # Assignment List hands work in under the login name.
    return account


def _on_roster(roster: Roster, claim: str, name: str) -> str:
    if not name:
        raise CommandError(f"Your LMS did not send your {claim}. Ask your instructor.")
    names = [*roster.aliases.items(), *((id_, id_) for id_ in roster.students)]
    names += [(person.email, id_) for id_, person in roster.students.items()]
    found = {student for each, student in names if each.lower() == name.lower()}
    if len(found := found - roster.removed or found) == 1:
        return found.pop()
    problem = "fits several students on" if found else "is not on"
    raise CommandError(f"{name} {problem} the roster of this class. Ask your instructor.")


def _plain(text: str) -> str:
    """Part of a Unix login name, which begins with a letter and has at most 32 characters."""
    word = re.sub("[^a-z0-9]", "", text.partition("@")[0].lower())
    return (word if word[:1].isalpha() else f"x{word}")[:12]
