from datetime import datetime

import pytest

from tslab.classroom.lms.written_dates import read_written


@pytest.mark.parametrize(
    "text",
    [
        "Extension granted until: Friday, 5 March 2027, 5:07 PM",
        "Friday, March 5, 2027, 5:07\u202fpm",
        "Freitag, 5. März 2027, 17:07",
        "viernes, 5 de marzo de 2027, 17:07",
        "vendredi 5 mars 2027, 17:07",
        "пятница, 5 марта 2027, 17:07",
        "2027年03月5日 星期五 17:07",
        "2027/03/05 17:07:00",
        "05.03.2027 17:07",
        "Mar 5, 2027 5:07 PM",
        "5 mrt. 2027 17:07",
    ],
)
def test_a_date_in_any_language(text):
    assert read_written(text) == datetime(2027, 3, 5, 17, 7)


@pytest.mark.parametrize(
    "text",
    ["05/03/2027 17:07", "5 listopad 2027, 17:07", "5 Μαρτίου 2027, 5:07 μμ", "5 March 2027"],
)
def test_a_doubtful_date_is_not_read(text):
    assert read_written(text) is None
