"""What Windows does differently, imitated."""

import io
from unittest import mock

import pytest

from tslab.base.files import replace_file
from tslab.cli import main


@pytest.mark.parametrize("step", ["os.replace", "pathlib.Path.write_bytes"])
def test_a_file_that_cannot_be_replaced_is_called_by_its_own_name(tmp_path, step):
    def refuse(path, _):
        raise PermissionError(13, "Access is denied", str(path))

    (sheet := tmp_path / "marks.xlsx").write_bytes(b"old")
    with mock.patch(step, refuse), pytest.raises(PermissionError) as caught:
        replace_file(sheet, b"new")
    assert caught.value.filename == str(sheet)
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"old"]


def test_a_command_says_to_close_the_file(tslab):
    refusal = PermissionError(13, "Access is denied", ".1.partial", None, "marks.xlsx")
    with mock.patch("tslab.cli.start.update", side_effect=refusal):
        said = tslab("start", "--no-launch", code=2).err
    assert said.startswith("tslab: marks.xlsx: Access is denied.") and "close it" in said


def test_a_pipe_gets_utf_8_whatever_the_code_page(tmp_path, monkeypatch):
    monkeypatch.delenv("PYTHONIOENCODING", raising=False)
    with mock.patch("sys.stdout", io.TextIOWrapper(io.BytesIO(), encoding="cp1252")) as pipe:
        assert main(["start", str(tmp_path / "Łucja"), "--no-launch"]) == 0
    pipe.flush()
    assert "Łucja".encode() in pipe.buffer.getvalue()
