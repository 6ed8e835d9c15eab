"""After nbval has run a notebook's cells, one more test proofreads what they showed.

The tests of the book and the slides then use those outputs, and do not run the lessons again.
"""

import gc
import os
from collections import Counter

import pytest
from nbval.plugin import IPyNbFile

from tests import lesson_outputs, proofreading

# The matrices here are small, and the tests already use every core.
for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"):
    os.environ.setdefault(variable, "1")


def pytest_configure(config):
    lesson_outputs.begin(config)


def pytest_collection_finish():
    """The tests and the libraries last to the end, so no search for garbage need visit them."""
    gc.collect()
    gc.freeze()


class Proofreading(pytest.Item):
    def runtest(self):
        cells = self.parent.nb.cells
        outputs = {item.cell.id: item.test_outputs for item in self.cells}
        if None in outputs.values():
            pytest.skip("not every cell of the notebook was run")
        faults = proofreading.faults(cells, outputs)
        if self.path.parent.name == "lessons":
            faults += proofreading.unfounded_decimals(cells, outputs)
            if not any(out.output_type == "error" for each in outputs.values() for out in each):
                lesson_outputs.keep(self.path, self.parent.nb, outputs)
        if faults:
            pytest.fail("\n".join(faults), pytrace=False)

    def reportinfo(self):
        return self.path, 0, f"{self.path.name}: prose and outputs"


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report(collector):
    report = yield
    if isinstance(collector, IPyNbFile) and report.passed:
        item = Proofreading.from_parent(collector, name="prose and outputs")
        item.cells = list(report.result)
        for cell in item.cells:
            cell.output_timeout = 60  # nbval's five seconds are too few on a busy machine
        report.result.append(item)
    return report


def pytest_terminal_summary(terminalreporter, config):
    """`--durations` lists the slowest files too, since xdist gives each file to one worker."""
    if config.option.durations:
        seconds = Counter()
        for report in (each for kind in terminalreporter.stats.values() for each in kind):
            if isinstance(report, pytest.TestReport):
                seconds[report.fspath] += report.duration
        terminalreporter.section(f"slowest files, of {seconds.total():.0f}s in all")
        for file, spent in seconds.most_common(config.option.durations):
            terminalreporter.line(f"{spent:6.0f}s {file}")
