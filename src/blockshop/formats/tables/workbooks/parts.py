"""What xlsx and xlsb share: an archive of parts that link to each other, and the number formats."""

import posixpath
from collections.abc import Iterable
from xml.etree.ElementTree import Element, fromstring
from zipfile import ZipFile

from blockshop.formats.tables.workbooks.amends import shown_by

#: The number formats for dates and times that a file may use without spelling them out.
_BUILT_IN = {
    **dict.fromkeys((14, 15, 16, 17), "yyyy-mm-dd"),
    **dict.fromkeys((18, 20, 32), "h:mm"),
    **dict.fromkeys((19, 21, 33), "h:mm:ss"),
    **{22: "yyyy-mm-dd h:mm", 45: "mm:ss", 46: "[h]:mm:ss", 47: "mm:ss.0"},
}


def _path(name: str, folder: str = "") -> str:
    return posixpath.normpath(posixpath.join(folder, name.replace("\\", "/"))).lstrip("/").lower()


class Parts:
    """Parts go by their whole path: a chart sheet and a worksheet may both be a sheet1.xml."""

    def __init__(self, archive: ZipFile) -> None:
        self._archive, self.members = archive, {_path(name): name for name in archive.namelist()}
        books = (path for path in self.members if path.endswith(("workbook.xml", "workbook.bin")))
        self.book = min(books, key=len, default="")
        folder, name = posixpath.split(self.book)
        self.styles = _path(name.replace("workbook", "styles"), folder)
        links = self.xml(_path(f"_rels/{name}.rels", folder))
        #: By the id with which the workbook refers to it.
        self.linked = {link.get("Id"): _path(link.get("Target", ""), folder) for link in links}
        # Some programs count from the archive's root, without a slash to say so.
        self.linked = {key: path.replace("xl/xl/", "xl/") for key, path in self.linked.items()}

    def read(self, path: str) -> bytes:
        return self._archive.read(self.members[path]) if path in self.members else b""

    def xml(self, path: str) -> Element:
        return fromstring(self.read(path) or "<none/>")


def shown_by_style(formats: Iterable[int], own: dict[int, str]) -> dict[int, str]:
    """What the styles with a date or a time show, by their index. `formats` has each one's number format."""
    shown = (shown_by(own.get(number, _BUILT_IN.get(number, ""))) for number in formats)
    return {style: parts for style, parts in enumerate(shown) if parts}
