import pytest

from tslab.base.errors import CommandError
from tslab.classroom.lms.rosters import read_people
from tslab.classroom.lms.sheets import read_sheet


@pytest.fixture
def people(tmp_path):
    def read(text, encoding="utf-8"):
        (tmp_path / "roster.csv").write_text(text, encoding=encoding)
        return read_people(read_sheet(tmp_path / "roster.csv"))

    return read


@pytest.mark.parametrize(
    "text, id_, number",
    [
        ("id,first_name,last_name\n007,Jane,Doe\n\n", "007", ""),
        ("Last Name,First Name,Username,Student ID\nDoe,Jane,jdoe,55\n", "jdoe", ""),
        ("Last Name\tFirst Name\tUsername\tA [Total Pts: 1] |12\nDoe\tJane\tjd\t\n", "jd", ""),
        ("Class list,,\n# 2027\nid,name,mark\n7.0,Jane\xa0Doe,3\nTotal,,3\n", "7", ""),
        ("OrgDefinedId,Username,Last Name,First Name\n#007,#jd,Doe,Jane\n", "jd", "007"),
        ("OrgDefinedId,Last Name,First Name\n#007,Doe,Jane\n", "007", "007"),
        ('A,SCORE_GRADE_TYPE\n""\nVer,ID,Apellidos,Nombre,nota\n1,jd,Doe,Jane,\n', "jd", ""),
        ("student_id,name\njd,Jane Doe\njd,Jane Doe\n", "jd", ""),
        ("Identifier,Full name,Email address\nParticipant 17,Jane Doe,j@x.org\n", "j@x.org", "17"),
        ("LastName,FirstName,ID,Section,A (1)\n Points Possible,,,,5\nDoe,Jane,9,,\n", "9", "9"),
        ("Student;ID;SIS Login ID;A (1)\n;;;Muted\nPunkte;;;5,00\nDoe, Jane;9;jd;1,5\n", "jd", "9"),
        ('name,canvas_user_id,login_id,group_name\n"Doe, Jane",9,jd,Red\n', "jd", "9"),
        (
            "Identifiant,Nom complet,Courriel,Statut,Note,Note maximale,Modifiable,Remis,Noté\n"
            'Participant17,Jane Doe,j@x.org,Pas de travail remis,,"20,00",Oui,-,-\n',
            "j@x.org",
            "17",
        ),
    ],
)
def test_rosters(people, text, id_, number):
    [jane] = people(text)
    assert (jane.id, jane.first_name, jane.last_name, jane.lms_user_id) == (
        id_,
        "Jane",
        "Doe",
        number,
    )


@pytest.mark.parametrize(
    "encoding, names",
    [
        ("cp1252", ["Zoë", "Søren", "Ñuño"]),
        ("cp1250", ["Paweł", "Małgorzata"]),
        ("cp1250", ["Dvořák", "Černý", "Novák"]),
        ("cp1250", ["Kovačević", "Šimić"]),
        ("cp1250", ["Erdős", "Szabó"]),
        ("mac_roman", ["Björn", "José"]),
        ("cp1251", ["Иван", "Ольга"]),
        ("cp1253", ["Μαρία", "Νίκος"]),
        ("gbk", ["张伟", "王芳", "李娜"]),
        ("cp932", ["さくら", "太郎"]),
        ("utf-16", ["Иван", "张伟"]),
    ],
)
def test_names_survive_a_code_page(people, encoding, names):
    text = "id,first_name\n" + "".join(f"s{n},{name}\n" for n, name in enumerate(names))
    assert [each.first_name for each in people(text, encoding)] == names


@pytest.mark.parametrize(
    "encoding, name",
    [("cp949", "김민수"), ("cp1254", "Yılmaz"), ("cp1250", "Tęcza"), ("cp1257", "Eglė")],
)
def test_a_code_page_that_could_be_another_is_refused(people, encoding, name):
    with pytest.raises(CommandError, match="save it as CSV UTF-8"):
        people(f"id,first_name\na,{name}\n", encoding)


@pytest.mark.parametrize(
    "text, cause",
    [
        ("name,age\nJane,20\n", "no column of ids"),
        ("id,name\n1,Jane\n1,Rick\n", "two students"),
        ("id,name\n,Jane\n", "has no id"),
        ("id,name\n2.02E+11,Jane\n", "has rounded an id"),
        ("id,name\n", "lists nobody"),
        ("name,id\nAl,1\nDoe, Jane,2\n", "more cells"),
        ("Identifier,Status,Grade\nParticipant 1,Submitted,\n", "anonymous"),
    ],
)
def test_a_doubtful_roster_is_refused(people, text, cause):
    with pytest.raises(CommandError, match=cause):
        people(text)


def test_a_group_has_one_spelling(people):
    read = people("id,group\na,Th\u00e9ta\nb,The\u0301ta\n-,-\n")
    assert [each.group for each in read] == ["Th\u00e9ta"] * 2
    with pytest.raises(CommandError, match="'Red' and 'red'"):
        people("id,group\na,Red\nb,red\n")
