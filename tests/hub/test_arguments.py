import re
import shlex
from pathlib import Path

import pytest

from tslab.cli.arguments import parser

GOOD = shlex.split("--instructor t@example.org --issuer i --client-id c --class class")
GOOD += [f"--{name}-url=https://lms.example/{name}" for name in ("authorize", "keys", "token")]


@pytest.mark.parametrize(
    ("flags", "why"),
    [
        ("--ip 0.0.0.0", "needs its https address"),
        ("--url http://hub.example", "--url must be a web address that begins with https"),
        ("--url https://hub.example/ts101", "as in https://hub.example."),
        ("--keys-url http://lms.example/keys", "--keys-url must be"),
        ("--token-url lms.example/token", "--token-url must be"),
        ("--authorize-url https://[", "--authorize-url must be"),
        ("--port 65535", "the next two"),
    ],
)
def test_an_unsafe_or_mistyped_address_writes_nothing(tslab, flags, why):
    assert why in tslab("hub", "out", *GOOD, *flags.split(), code=2).err
    assert not Path("out").exists()


def test_the_manuals_commands_exist():
    text = (Path(__file__).parents[2] / "docs/hub.md").read_text("utf-8").replace("\\\n", "")
    lines = re.findall(r"^(?:\S+/)?tslab (.*)", text, re.MULTILINE)
    assert {parser().parse_args(shlex.split(line)).command for line in lines} >= {"hub", "send"}
