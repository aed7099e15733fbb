"""Signs a report in place, once it is found intact."""

import os
from pathlib import Path

from reliabstudy.audit.archive import open_report
from reliabstudy.audit.signing import signatures_of, signed
from reliabstudy.audit.verify import intactness
from reliabstudy.errors import Problem, StudyError
from reliabstudy.output.folder import replace_file


def sign(
    report: str | os.PathLike[str],
    key: str | os.PathLike[str],
    password: str,
    role: str | None = None,
) -> str:
    """Sign with the key of a PKCS#12 file, as prepared, checked or approved. Returns that role."""
    archive = open_report(Path(report))
    if faults := [*intactness(archive).faults, *signatures_of(archive, ())[1]]:
        raise StudyError(*(Problem(f"{each} It is not signed.", archive.name) for each in faults))
    content, role = signed(archive, Path(key), password, role)
    replace_file(Path(report), archive.content, content)
    return role
