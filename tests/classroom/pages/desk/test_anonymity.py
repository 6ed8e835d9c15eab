import pytest

from tslab.base.cells import Cell
from tslab.classroom.pages.cells import show
from tslab.classroom.pages.desk.anonymity import without_ids
from tslab.classroom.written.questions import WrittenAnswer


@pytest.mark.parametrize("typed", ['"Lovelace"', "'lovelace'  # mine", "20210456"])
def test_an_id_is_hidden_in_code_and_in_what_it_prints(typed):
    who = typed.partition("#")[0].strip("\"' ").lower()
    outputs = [{"text": [f"Data for {who}.\n"]}, {"data": {"text/plain": "'al42'"}}]
    drawing = Cell("code", "y = check.data('AL42')", outputs=outputs)
    answer = without_ids(
        WrittenAnswer([drawing], [Cell("code", f"student_id = {typed}")], "digest"), ["al42"]
    )
    page = show(answer.cells + answer.elsewhere).lower()
    assert who not in page and "al42" not in page and "data for [hidden]." in page
    assert answer.digest == "digest"


def test_an_id_that_could_be_a_result_or_a_word_changes_no_answer():
    cells = [Cell("markdown", "It will rise."), Cell("code", "will = 42", outputs=[{"text": "42"}])]
    assert show(without_ids(WrittenAnswer(cells, [], ""), ["will", "42"]).cells) == show(cells)
