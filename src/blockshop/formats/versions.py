"""The format version that a JSON instance or a workbook states."""

import re

from blockshop.model.details import DETAILS
from blockshop.model.errors import InputError

VERSION = max(detail.since for detail in DETAILS)


def check_version(version: object) -> None:
    if not re.fullmatch(r"0*[1-9]\d{0,8}(\.0)?", str(version).strip()):
        raise InputError(f"version: {version!r:.40} is not a format version such as {VERSION}")
    if float(str(version)) > VERSION:
        raise InputError(
            f"format version {version} is newer than {VERSION}, which this blockshop reads; upgrade it"
        )
