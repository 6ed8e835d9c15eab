"""Guess the code page of a file that is not Unicode.

A general detector needs sentences, and a table has only a few headings or names. So the detector
is asked only if spelling does not decide: a wrong reading has words that no language could spell.
"""

import re
import unicodedata
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import NamedTuple

_MOST_ODD = 0.2  # the share of odd words that the right reading may have
_WORD = re.compile(r"[^\x00-\x40\x5b-\x60\x7b-\x7f\xa0’‘“”–—«»°ºª€´（），\u3000]+")
_UNIT = re.compile(r"µ?[a-z]{0,2}[²³¹½¼¾]?|[£¥¢§©±×÷‰•…„·][a-z]{0,2}|[a-z]+[®™]|\w*l·l\w*")
_V = "aeiouyàáâãäåæąāăèéêëěęėēìíîïįīıòóôõöøőùúûüůűųūý"


class Guess(NamedTuple):
    """`is_clear` says that no other code page gives other words that are as likely."""

    encoding: str
    is_clear: bool


def guess_code_page(data: bytes) -> Guess:
    """Where readings are equally likely, prefer Western European."""
    cells = dict.fromkeys(cell for cell in re.split(rb"[\r\n,;\t]", data) if not cell.isascii())
    sample = b"\n".join(cells)
    odd: dict[str, float] = {}
    for page, is_word in _SPELLINGS.items():
        with suppress(UnicodeError):
            words = [w for w in _WORD.findall(sample.decode(page)[:20_000]) if not w.isascii()]
            odd[page] = sum(not is_word(word) for word in words) / max(len(words), 1)
    best = [page for page in odd if odd[page] == min(odd.values())]
    is_likely = odd[best[0]] <= _MOST_ODD
    if best[0] in _LATIN and (is_likely or odd[best[0]] < 0.5):
        readings = {sample.decode(page) for page in best if page in _LATIN or page == "mac_roman"}
        return Guess(best[0], is_likely and len(readings) == 1)
    if is_likely and len(best) == 1:
        return Guess(best[0], True)

    from charset_normalizer import from_bytes

    found = from_bytes(sample, cp_isolation=best if is_likely else [*odd, "cp1258", "cp850"]).best()
    return Guess(found.encoding if found else best[0], False)


def _latin(letters: str, never: str, word: str) -> bool:
    """`never` matches what these languages do not write, and another code page's often become."""
    has_inner_capital = (
        any(c.isupper() and not c.isascii() for c in word[1:]) and not word.isupper()
    )
    word = word.replace("İ", "i").lower()
    odd = rf"[^a-z{letters}]|[^a-z]{{5}}|^[^a-z]{{2,}}$|{never}"
    return not has_inner_capital and not re.search(odd, word)


def _western(word: str) -> bool:
    never = (
        rf"[aeo]è|[ao]ø|è[aeiou]|^è\w\w|^ð|\wø[aiouáí]|[aeiou]æ|æ[aiou]|[ìù]\w|[aeiou]ò\w"
        rf"|ñ(?![{_V}])|õ(?!e)|[^{_V}rgf]ð|òð|\wþ[aeiou]?$|ý$|[^{_V}][šž][^{_V}]"
    )
    letters = "àáâãäåæçèéêëìíîïðñòóôõöøùúûüýþÿßœšž"
    return _latin(letters, never, word) or bool(_UNIT.fullmatch(word.lower()))


def _is_in(script: str, word: str) -> bool:
    is_cased = word.istitle() or word.isupper() or word == word.lower()
    return is_cased and all(unicodedata.name(c, "").startswith(script) for c in word)


def _cyrillic(word: str) -> bool:
    return _is_in("CYRILLIC", word) and bool(re.search("[аеёиоуыэюяіїєъ]|^.$", word.lower()))


def _greek(word: str) -> bool:
    accents = unicodedata.normalize("NFD", word).count("\u0301")
    return _is_in("GREEK", word) and (accents == 1 or word.isupper()) and word[-1] != "σ"


def _hebrew(word: str) -> bool:
    return _is_in("HEBREW LETTER", word) and not re.search("[ךםןףץ].", word)


def _common(page: str, first: int, last: int, word: str) -> bool:
    """East Asian code pages keep their everyday characters together, in one range of codes."""
    codes = [int.from_bytes(c.encode(page, "replace")) for c in word if not c.isascii()]
    is_mixed = re.search("[a-z]", word)
    return not is_mixed and sum(first <= code <= last for code in codes) > 0.6 * len(codes)


_LATIN: dict[str, Callable[[str], bool]] = {
    "cp1252": _western,
    "cp1250": partial(
        _latin,
        "áâăäąćçčďđéęëěíîłľńňóôöőřśşšťţúůüűýźżžß",
        rf"ń[{_V}]|ă[eo]|[aeiou][ěůę]\w|őe|ič[grv]r?e|[^{_V}]č[^{_V}k]|řy"
        rf"|(^|[^{_V}])[řł](?![{_V}])|[^{_V}][šž][^{_V}čk]|[{_V}]ď[^aokm]",
    ),
    "cp1254": partial(_latin, "âçğıîöşûü", rf"(^|[^{_V}])ğ|[aeiou]ı|ı[aeiou]"),
    "cp1257": partial(
        _latin,
        "āąčēęėģīįķļņšūųžäöõü",
        rf"[aeou][ėīį]|ē[aou]|[ąęųį]\w|[ķģ](?![eiēīu])|[aeo]ļ[^{_V}]|č(?![{_V}])|õe",
    ),
}
_SPELLINGS: dict[str, Callable[[str], bool]] = {
    **_LATIN,
    "cp1251": _cyrillic,
    "cp1253": _greek,
    "cp1255": _hebrew,
    "cp1256": partial(_is_in, "ARABIC LETTER"),
    "cp932": partial(_common, "cp932", 0x829F, 0x9872),
    "gbk": partial(_common, "gb2312", 0xB0A1, 0xD7F9),
    "cp949": partial(_common, "euc_kr", 0xB0A1, 0xC8FE),
    "cp950": partial(_common, "cp950", 0xA440, 0xC67E),
    "mac_roman": partial(
        _latin, "àáâãäåæçèéêëíîïñóôõöøúûüß", rf"ñ(?![{_V}])|^[äå]|[{_V}][öû]|[öû][{_V}]"
    ),
}
