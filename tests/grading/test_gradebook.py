import pytest

from galerkin_edu import GalerkinError
from galerkin_edu.grading.assignment import Assignment
from galerkin_edu.grading.gradebook import Gradebook
from galerkin_edu.grading.results import Mark, Result

CANVAS = """Student|ID|SIS User ID|SIS Login ID|Section|Quiz (77)|HW (78)|Current Score
|||||Manual Posting||
    Points Possible|||||10~00|7~00|(read only)
Un/ Étudiant|101|007|student-01|A|9~50|{}|95~00
Two/ Student|102|008|student-02|A|8~00|{}|80~00
Three/ Student|103|009|student-03|A|||
"""
WORKSHEET = """Identifier,Full name,Email address,Status,Grade,Maximum grade,Feedback comments
Participant 11,Student One,student-01@example.org,Submitted,{},100.00,
Participant 12,Student One,student-02@example.org,Submitted,{},100.00,
"""
MOODLE = """Vorname;Nachname;ID-Nummer;E-Mail-Adresse;Aufgabe: HW (Punkte);Aufgabe: HW (Feedback);Kurs gesamt (Punkte)
Студент;Один;;student-01@example.org;{};;-
Student;Two;;student-02@example.org;{};;-
"""


def result(student, points, platform_id=""):
    return Result(student, platform_id, {} if points is None else {"q1": Mark(points, "")})


@pytest.fixture(scope="module")
def fill(shared_classroom):
    assignment, path = Assignment(shared_classroom.source), shared_classroom.submissions / "export.csv"

    def filled(content, results, column=None):
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return Gradebook(path, assignment, column).filled(results)

    return filled


def canvas(first="", second="", separator=",", mark="."):
    text = CANVAS.format(first, second).replace("~", mark).replace("|", separator)
    lines = [line.split(separator, 1) for line in text.splitlines()]
    quote = '"' * (separator == ",")
    return "".join(
        f"{quote * ('/' in a)}{a.replace('/', ',')}{quote * ('/' in a)}{separator}{b}\n" for a, b in lines
    )


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252", "mac_roman"])
@pytest.mark.parametrize(("separator", "mark"), [(",", "."), (";", ","), (";", "."), ("\t", ",")])
@pytest.mark.parametrize(("title", "newline"), [("", "\n"), ("Grades by student ID\n\n", "\r\n")])
def test_only_the_scores_change_in_a_canvas_export(fill, encoding, separator, mark, title, newline):
    def saved(*scores):
        return (
            (title + canvas(*scores, separator=separator, mark=mark)).replace("\n", newline).encode(encoding)
        )

    content, messages = fill(
        saved("", ""), [result("Étudiant Un", 5.5), result("student-02", 7), result("x", 1)]
    )
    assert content == saved("5~5", "7")
    assert "Not entered, no row: x" in messages
    assert [line for line in messages if line.startswith("No submission")] == [
        "No submission matched: Three, Student, 103, 009, student-03"
    ]


def test_the_platforms_number_decides_and_nothing_doubtful_is_entered(fill):
    content, messages = fill(canvas("3", "EX"), [result("twostudent", 4, "101"), result("b", 7, "102")])
    assert content.decode() == canvas("4", "EX")
    assert {"Replaced the grade 3 of twostudent", "Not entered, excused: b"} <= set(messages)
    content, messages = fill(
        canvas(), [result("student-01", 4), result("007", 5), result("student-02", None)]
    )
    assert content.decode() == canvas()
    assert sum(line.startswith("Not entered") for line in messages) == 3


def test_a_moodle_worksheet_is_scaled_to_its_maximum(fill):
    results = [result("Student One (11)", 3.5, "11"), result("Student One (12)", 1, "12")]
    content, messages = fill(WORKSHEET.format("", ""), results)
    assert content.decode() == WORKSHEET.format("50", "14.29")
    assert "The scores were scaled from 7 points to the gradebook's 100." in messages
    assert (
        "Not entered, several rows: Student One"
        in fill(WORKSHEET.format("", ""), [result("Student One", 1)])[1]
    )


def test_a_translated_moodle_export_in_a_legacy_code_page(fill):
    results = [result("Студент Один", 6.5, "11"), result("student-02", 2)]
    assert fill(MOODLE.format("-", "-").encode("cp1251"), results)[0] == MOODLE.format("6,5", "2").encode(
        "cp1251"
    )


def test_the_column_is_named_or_added(fill):
    renamed = canvas().replace("HW (78)", "Week 2 (78)")
    assert fill(renamed, [result("student-01", 4)], "week 2")[0].decode() == canvas("4").replace(
        "HW", "Week 2"
    )
    content, messages = fill(renamed, [result("student-01", 4)])
    assert [line.split(",")[-1] for line in content.decode().splitlines()] == ["hw", "", "7", "4", "", ""]
    assert "one was added" in messages[0]
    with pytest.raises(GalerkinError, match=r"from: .*'Week 2 \(78\)'"):
        fill(renamed, [], "Week 3")


@pytest.mark.parametrize(
    ("content", "message"), [(b"PK\x03\x04", "as CSV"), (b"", "no row of"), (b"a,b\n1,2", "no row of")]
)
def test_another_kind_of_file_is_refused(fill, content, message):
    with pytest.raises(GalerkinError, match=message):
        fill(content, [])


def test_from_a_canvas_download_to_the_gradebook(classroom, tmp_path):
    classroom.submit("unétudiant_LATE_101_9001_hw.ipynb", classroom.answers("student-01"))
    (tmp_path / "export.csv").write_bytes(canvas().encode())
    assert classroom.grade("--gradebook", tmp_path / "export.csv")["unétudiant"]["status"] == "late"
    assert (classroom.out / "gradebook.csv").read_bytes() == canvas("7").encode()
    assert "No submission matched: Two, Student" in classroom.printed


def test_an_export_that_a_spreadsheet_has_rearranged(fill):
    export = "HW (78),id,student\n14,,Points Possible\n{},101.0,One\n"
    assert fill(export.format(""), [result("x", 3, "101")])[0].decode() == export.format(6)
