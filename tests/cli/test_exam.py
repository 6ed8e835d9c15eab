import os
import subprocess
import sys

import matplotlib
import pytest

from tslab.base.files import digest, visible_files
from tslab.cli import main

SMALL = ["--lessons", "2,4-4", "--questions", "3", "--copies", "2"]


def contents(folder):
    return {name: digest(path.read_bytes()) for name, path in visible_files(folder).items()}


def test_one_seed_gives_the_same_files_in_another_process(tmp_path, capsys):
    assert main(["exam", str(tmp_path / "a"), *SMALL]) == 0
    seed = capsys.readouterr().out.partition("The seed is ")[2].partition(".")[0]
    for form in ("moodle", "canvas"):
        assert main(["exam", str(tmp_path / "a"), *SMALL, "--seed", seed, "--format", form]) == 0
    words = ["exam", str(tmp_path / "b"), *SMALL, "--seed", seed, "--format"]
    code = f"from tslab.cli import main\nfor f in 'paper', 'moodle', 'canvas': main({words} + [f])"
    subprocess.run([sys.executable, "-c", code], check=True, env=os.environ | {"TZ": "Asia/Tokyo"})
    assert len(contents(tmp_path / "a")) == 8
    assert contents(tmp_path / "a") == contents(tmp_path / "b")


def test_a_seeds_figures_do_not_depend_on_the_style_in_use(tmp_path):
    words = ["--lessons", "4", "--questions", "6", "--seed", "one"]
    assert main(["exam", str(tmp_path / "a"), *words]) == 0
    with matplotlib.rc_context({"font.size": 14, "axes.xmargin": 0.02}):
        assert main(["exam", str(tmp_path / "b"), *words]) == 0
    assert "<img" in (tmp_path / "a/all-papers.html").read_text("utf-8")
    assert contents(tmp_path / "a") == contents(tmp_path / "b")


def test_an_exam_is_never_replaced_by_another(tmp_path, capsys):
    codes = [main(["exam", str(tmp_path), *SMALL, "--seed", "one"]) for _ in range(2)]
    before = contents(tmp_path)
    assert [*codes, main(["exam", str(tmp_path), *SMALL, "--seed", "two"])] == [0, 0, 2]
    assert "Name another folder" in capsys.readouterr().err
    assert contents(tmp_path) == before


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--lessons", "99"], "no questions on lesson 99"),
        (["--lessons", "4", "--questions", "50"], "you asked for 50"),
        (["--lessons", "7-2"], "rising ranges"),
        (["--lessons", "one"], "rising ranges"),
        (["--copies", "0"], "1 or more"),
        (["--title", "a\x07"], "can be printed"),
        (["--seed", " "], "can be printed"),
    ],
)
def test_bad_flags_are_refused_with_their_cause(tmp_path, capsys, flags, cause):
    with pytest.raises(SystemExit, match="2"):
        raise SystemExit(main(["exam", str(tmp_path / "out"), *flags]))
    assert cause in capsys.readouterr().err
    assert not (tmp_path / "out").exists()
