import pytest

from tslab.classroom.lms import systems
from tslab.classroom.records.receipts import Receipt


@pytest.mark.parametrize("name, is_returned", [("Red", False), ("Ann Fake", True)])
def test_a_participants_number_never_goes_back_on_a_groups_work(name, is_returned):
    """Moodle would read it as a group's. Receipts from before this was known still hold one."""
    receipt = Receipt("moodle", name=name, group="Red", return_as="Red_6_assignsubmission_file_")
    assert bool(systems.find("moodle").feedback_prefix(receipt, "bob")) == is_returned
