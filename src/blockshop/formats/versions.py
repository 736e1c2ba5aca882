"""The format version that a JSON instance or a workbook states."""

import re

from blockshop.model.errors import InputError
from blockshop.model.instance import Instance

VERSION = 2
#: What version 2 added. A reader of version 1 would pass over some of these in a workbook.
SINCE_2 = ("objective", "weights", "shifts", "closed", "unbroken", "forbidden")


def version_of(instance: Instance) -> int:
    """The oldest format version that holds all of the instance, so that older programs can read it."""
    return 2 if any(getattr(instance, key) for key in SINCE_2) else 1


def check_version(version: object) -> None:
    if not re.fullmatch(r"0*[1-9]\d{0,8}(\.0)?", str(version).strip()):
        raise InputError(f"version: {version!r:.40} is not a format version such as {VERSION}")
    if float(str(version)) > VERSION:
        raise InputError(
            f"format version {version} is newer than {VERSION}, which this blockshop reads; upgrade it"
        )
