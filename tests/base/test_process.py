import subprocess
import sys

import pytest

PROGRAM = """
import os
from tslab.base.process import side_by_side

first, second = side_by_side(os.getpid, os.getpid)
print(first != second == os.getpid())
print(len(side_by_side(lambda: bytes(10**6), int)[0]))
for pair in (lambda: 1 / 0, int), (lambda: bytes(10**6), lambda: 1 / 0):
    try:
        side_by_side(*pair)
    except ZeroDivisionError:
        print("raised")
"""


@pytest.mark.skipif(sys.platform != "linux", reason="forks")
def test_work_done_side_by_side_returns_its_results_and_raises_its_errors():
    done = subprocess.run([sys.executable, "-c", PROGRAM], capture_output=True, encoding="utf-8")
    assert done.stdout.split() == ["True", "1000000", "raised", "raised"]
