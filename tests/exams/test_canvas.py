"""Read the zip by the rules of Canvas's importer, and mark replies with what was read."""

import io
import re
import zipfile
from xml.etree import ElementTree

import pytest

from tests.exams.made import exam, replies
from tslab.exams import canvas

# The order of each element's children, within what the DTD of QTI 1.2.1 allows.
CHILDREN = {
    "questestinterop": "assessment ",
    "assessment": "(qtimetadata )*(section )+",
    "section": "(selection_ordering )?(item |section )*",
    "item": "itemmetadata presentation resprocessing (itemfeedback )*",
    "qtimetadatafield": "fieldlabel fieldentry ",
    "presentation": "material response_(lid|str) ",
    "resprocessing": "outcomes (respcondition )+",
    "respcondition": "conditionvar (setvar )*(displayfeedback )*",
    "conditionvar": "(or |other |varequal )+",
    "itemfeedback": "flow_mat ",
    "material": "mattext ",
    "mattext": "",
}


def parsed(content):
    root = ElementTree.fromstring(content)
    for node in root.iter():
        node.tag = node.tag.rpartition("}")[2]
    return root


@pytest.fixture(scope="module")
def package():
    with zipfile.ZipFile(io.BytesIO(canvas.files(exam())["canvas.zip"])) as zipped:
        return {name: zipped.read(name) for name in zipped.namelist()}


@pytest.fixture(scope="module")
def quiz(package):
    file = parsed(package["imsmanifest.xml"]).find(".//resource[@type='imsqti_xmlv1p2']/file")
    return parsed(package[file.get("href")])


def is_right(item, reply):
    """Canvas takes every number that is listed as right, whatever score it is given."""
    return any(
        float(node.findtext("and/vargte")) <= reply <= float(node.findtext("and/varlte"))
        for node in item.iter("or")
    )


def test_the_quiz_has_the_structure_of_qti(quiz):
    for node in quiz.iter():
        children = "".join(f"{child.tag} " for child in node)
        assert re.fullmatch(CHILDREN.get(node.tag, ".*"), children), node.tag
    idents = [node.get("ident") for tag in ("item", "section") for node in quiz.iter(tag)]
    assert len(set(idents)) == len(idents)
    for item in quiz.iter("item"):
        shown = {node.get("linkrefid") for node in item.iter("displayfeedback")}
        assert "general_fb" in shown
        assert shown == {node.get("ident") for node in item.iter("itemfeedback")}
    assert quiz.find("assessment").get("title") == exam().title


def test_both_kinds_of_quiz_hide_the_results(package):
    [settings] = [parsed(xml) for name, xml in package.items() if "assessment_meta" in name]
    hiding = {"hide_results": "always", "result_view_restricted": "true", "display_items": "false"}
    assert {name: settings.findtext(name) for name in hiding} == hiding


def test_replies_get_the_marks_of_the_bank(quiz):
    groups = iter(quiz.findall("assessment/section/section"))
    for item in exam().items:
        draw, points = item.draws[0], 0
        for blank in draw.blanks or [None]:
            group = next(groups)
            points += float(group.findtext(".//points_per_item"))
            assert group.findtext(".//selection_number") == "1"
            if blank:
                assert all(is_right(group, reply) == right for reply, right in replies(blank))
                equal = group.find(".//or/varequal")  # from which New Quizzes takes its margin
                assert equal.get("margintype") == "absolute"
                assert float(equal.get("margin")) == round(blank.tolerance, 9)
                advice = group.findtext(".//*[@ident='general_incorrect_fb']//mattext", "")
                assert advice.count("<li>") == len(blank.mistakes)
            else:
                right = group.findtext(".//respcondition[setvar]/conditionvar/varequal")
                assert [node.get("ident") == right for node in group.iter("response_label")] == (
                    [option.is_right for option in draw.options]
                )
        assert points == pytest.approx(item.question.points)
    assert next(groups, None) is None


def test_the_manifest_lists_every_file_and_each_figure_is_among_them(package, quiz):
    listed = {file.get("href") for file in parsed(package["imsmanifest.xml"]).iter("file")}
    assert listed == package.keys() - {"imsmanifest.xml"}
    texts = "".join(node.text for node in quiz.iter("mattext"))
    shown = set(re.findall('src="%24IMS-CC-FILEBASE%24/(.*?)"', texts))
    assert len(shown) >= 3 and shown == {name for name in package if name.endswith(".png")}
    assert r"Is \(a &lt; b\)?" in texts
