"""Find whose each file is in a download of no known layout, by a name or an id in its path.

A path is cut into fields, at each `/` and each " - ". A field is a student's only if it holds their
whole name or id, and every other word in it is accounted for. So `ps01-ann-lee` is not ann's.
"""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable
from itertools import combinations

from tslab.classroom.lms.names import name_words, squeezed
from tslab.classroom.records.roster import Roster

Parts = tuple[str, ...]
_SHORTEST_NUMBER = 4  # a shorter one could count versions or copies


class Mentions:
    """Knows each way of writing the class's students and groups, as runs of words."""

    def __init__(self, roster: Roster, groups: Collection[str], titles: Iterable[str]) -> None:
        self.students, self.title_words = roster.students, {*name_words(*titles)}
        self.ids: dict[Parts, set[str]] = defaultdict(set)
        self.names: dict[Parts, set[str]] = defaultdict(set)
        self.words: dict[str, set[str]] = defaultdict(set)
        ids = [*roster.aliases.items(), *((each, each) for each in (*roster.students, *groups))]
        for who, person in roster.students.items():
            ids += [(person.email, who), (person.email.partition("@")[0], who)]
            for name in [
                (person.first_name, person.last_name),
                (person.last_name, person.first_name),
            ]:
                if len(words := name_words(*name)) > 1:
                    self._learn(self.names, words, who)
                    self._learn(self.names, (squeezed(*name),), who)
        for text, who in ids:
            if not text.isdecimal() or len(text) >= _SHORTEST_NUMBER:
                self._learn(self.ids, name_words(text), who)

    def _learn(self, index: dict[Parts, set[str]], words: Parts, who: str) -> None:
        index[words].add(who)
        self.words[who].update(words)

    def in_paths(self, paths: Collection[Parts]) -> dict[Parts, tuple[int, set[str]]]:
        """For each path that names anybody: which of its parts does so, and whom it could mean.

        What every notebook's path holds is the assignment's title, unless nothing else names
        anybody. The looser reading is only for a download in which no field fits strictly.
        """
        notebooks = {path for path in paths if path[-1].lower().endswith(".ipynb")}
        work = [{field for _, field in _fields(path)} for path in notebooks] or [set()]
        titles = set.intersection(*work)
        shared = set.intersection(*({*name_words(*fields)} for fields in work))
        readings = (titles, shared, False), (titles, shared, True), (set[str](), set[str](), False)
        for skipped, usual, is_loose in readings:
            found: dict[Parts, tuple[int, set[str]]] = {}
            for path in paths:
                named = [
                    (place, owners)
                    for place, field in _fields(path)
                    if field not in skipped and (owners := self.in_field(field, usual, is_loose))
                ]
                if named := [each for each in named if each[1] & self.students.keys()] or named:
                    rivals = named if path in notebooks else named[:1]
                    found[path] = named[0][0], set.union(*(owners for _, owners in rivals))
            # Beside only a stranger's notebooks, bob.csv is the stranger's.
            strangers = {p[:-1] for p in notebooks} - {p[:-1] for p in notebooks & found.keys()}
            if found := {path: each for path, each in found.items() if path[:-1] not in strangers}:
                break
        return found

    def in_field(self, field: str, usual: Collection[str] = (), is_loose: bool = False) -> set[str]:
        """A number may stand beside a name. Loosely, so may a login, and a number beside an id."""
        words = name_words(field)
        if {*words} <= self.title_words:
            return set()
        runs = [words[start:end] for start, end in combinations(range(len(words[:40]) + 1), 2)]
        by_id, by_name = (
            {who for run in runs for who in index.get(run, ())} for index in (self.ids, self.names)
        )
        free = {word for word in words if (word,) not in self.ids}
        numbers = {word for word in free if word.isdecimal()}
        logins = (
            free & {*re.findall(r"[^\W_]+", field)} if is_loose and not field.islower() else set()
        )

        def fits(who: str) -> bool:
            rest = {*words} - self.words[who] - self.title_words - {*usual}
            return rest <= (numbers | logins if who in by_name else numbers if is_loose else set())

        return set(filter(fits, by_id | by_name))


def _fields(path: Parts) -> list[tuple[int, str]]:
    parts = [*path[:-1], path[-1].rsplit(".", 1)[0]]
    return [(place, field) for place, part in enumerate(parts) for field in part.split(" - ")]
