import io
import zipfile

import pytest

from galerkin_edu import GalerkinError
from galerkin_edu.grading import uploads
from galerkin_edu.grading.assignment import Assignment
from galerkin_edu.grading.submissions import choose_work, find_submissions


def zipped(files):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return packed.getvalue()


@pytest.fixture
def chosen(classroom, tmp_path):
    """{student: the tag in the notebook chosen, or the error}, for files given as {path: tag or bytes}."""
    assignment = Assignment(classroom.source)

    def content(tag):
        return tag if isinstance(tag, bytes) else classroom.notebook(classroom.answers("", a3=tag))

    def tag_of(submission):
        try:
            return choose_work(submission, assignment).cells[7].source
        except GalerkinError as error:
            return str(error)

    def find(files, as_zip=True):
        if as_zip:
            (tmp_path / "class.zip").write_bytes(zipped({name: content(tag) for name, tag in files.items()}))
        for name, tag in () if as_zip else files.items():
            classroom.submit(name, content(tag))
        found = find_submissions(tmp_path / "class.zip" if as_zip else classroom.submissions, assignment)
        return {submission.student: tag_of(submission) for submission in found}

    find.content = content
    return find


@pytest.mark.parametrize("as_zip", [True, False])
@pytest.mark.parametrize("wrapper", ["", "Downloads/class/"])
def test_plain_files_with_copies_and_clutter(chosen, as_zip, wrapper):
    files = {
        "student-01 (1).ipynb": "new",
        "student-01.ipynb": "old",
        "student-1.ipynb": "one",
        "student-02.ipynb.txt": "two",
        "student-03.pdf": b"%PDF",
        "student-04.ipynb": "whole",
        "student-04 (1).ipynb": b"{",
        ".ipynb_checkpoints/student-01-checkpoint.ipynb": "checkpoint",
        "__MACOSX/._student-01.ipynb": b"\0",
        ".DS_Store": b"\0",
        "roster.csv": b"",
    }
    assert chosen({wrapper + name: tag for name, tag in files.items()}, as_zip) == {
        "student-01": "new",
        "student-1": "one",
        "student-02": "two",
        "student-03": "no notebook among student-03.pdf",
        "student-04": "whole",
    }


def test_nbgraders_tree(chosen, classroom):
    untouched = classroom.notebook(
        [
            {**cell, "source": released.source}
            for cell, released in zip(classroom.cells, Assignment(classroom.source).released)
        ]
    )
    files = {
        "submitted/student-01/hw/hw.ipynb": "one",
        "submitted/student-01/hw2/hw2.ipynb": "another assignment",
        "submitted/student-02/hw/my work.ipynb": "renamed",
        "submitted/student-02/hw/hw-Copy1.ipynb": untouched,
        "submitted/student-02/hw/scratch (3).ipynb": classroom.notebook([classroom.cell("1 + 1")]),
        "submitted/student-03/hw2/hw2.ipynb": "another assignment",
        "source/hw/hw.ipynb": "the instructor's",
    }
    assert chosen(files) == {
        "student-01": "one",
        "student-02": "renamed",
        "student-03": "nothing was submitted",
    }


def test_a_canvas_download(chosen):
    files = {
        "onestudent_101_9002_hw-1.ipynb": "new",
        "onestudent_101_9001_hw.ipynb": "old",
        "twostudent_LATE_102_9003_hw_2_3_final.ipynb": "late",
        "twostudent_103_9004_hw.zip": zipped({"hw/hw.ipynb": chosen.content("zipped")}),
        "anon_aB3x9_9005_hw.ipynb": "anonymous",
        "fourstudent_104_text.html": b"<p>",
    }
    assert chosen(files) == {
        "onestudent": "new",
        "twostudent (102)": "late",
        "twostudent (103)": "zipped",
        "anon_aB3x9": "anonymous",
        "fourstudent": "no notebook among fourstudent_104_text.html",
    }


def test_a_moodle_download(chosen):
    files = {
        "Étudiant Un_11_assignsubmission_file_/hw.ipynb": "folder",
        "Student Two_12_assignsubmission_file/hw.ipynb": "newer folder",
        "Student Three_13_assignsubmission_file_hw.ipynb": "flat",
    }
    assert chosen(files) == {"Étudiant Un": "folder", "Student Two": "newer folder", "Student Three": "flat"}


def test_a_zip_stays_in_its_folder_and_within_its_size(chosen, monkeypatch, tmp_path):
    monkeypatch.setattr(uploads, "MAX_FILE_BYTES", 2**20)
    found = chosen(
        {"../../student-01.ipynb": "one", "/student-02.ipynb": bytes(2**23), "student-03.zip": b"PK"}
    )
    assert found == {
        "student-01": "one",
        "student-02": "student-02.ipynb: it is larger than 1 MB",
        "student-03": "student-03.zip: it is not a whole zip file",
    }
    assert [upload.parts for upload in uploads.uploads_in(tmp_path / "class.zip")][:2] == [
        ("student-01.ipynb",), ("student-02.ipynb",)
    ]  # fmt: skip
