"""A failed run leaves the last output whole, and no run harms a file that is not ours."""

import errno
from pathlib import Path

import pytest

from reliabstudy import StudyError
from reliabstudy.output.folder import write_folder

OLD = {"report.pdf": b"old", "results.json": b"old", "tables/a.csv": b"old"}
NEW = {"report.pdf": b"new", "results.json": b"new", "tables/b.csv": b"new"}


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


@pytest.mark.parametrize(
    ("method", "calls", "fault", "raised"),
    [
        ("write_bytes", 4, OSError(errno.ENOSPC, "No space left on device"), StudyError),
        ("replace", 8, PermissionError(errno.EACCES, "Open in a viewer"), StudyError),
        ("replace", 8, KeyboardInterrupt(), KeyboardInterrupt),
    ],
)
def test_a_fault_at_any_moment_leaves_the_last_output(
    tmp_path, monkeypatch, method, calls, fault, raised
):
    write_folder(tmp_path, OLD)
    before, real = contents(tmp_path), getattr(Path, method)
    for moment in range(calls):
        countdown = iter(range(moment, -99, -1))

        def failing(*args, countdown=countdown):
            if next(countdown) == 0:
                raise fault
            return real(*args)

        monkeypatch.setattr(Path, method, failing)
        with pytest.raises(raised):
            write_folder(tmp_path, NEW)
        assert contents(tmp_path) == before


def test_stale_files_of_ours_go_and_the_users_stay(tmp_path):
    write_folder(tmp_path, OLD)
    (tmp_path / "tables" / "mine.csv").write_bytes(b"mine")
    write_folder(tmp_path, NEW)
    assert set(contents(tmp_path)) == {*NEW, "tables/mine.csv", ".reliabstudy.json"}


def test_a_foreign_file_of_the_same_name_is_not_overwritten(tmp_path):
    (tmp_path / "report.pdf").write_bytes(b"mine")
    with pytest.raises(StudyError, match="did not write"):
        write_folder(tmp_path, NEW)
    assert contents(tmp_path) == {"report.pdf": b"mine"}


def test_a_report_signed_in_place_is_not_overwritten(tmp_path):
    write_folder(tmp_path, OLD)
    (tmp_path / "report.pdf").write_bytes(b"old, and signed")
    with pytest.raises(StudyError, match="changed since"):
        write_folder(tmp_path, NEW)
