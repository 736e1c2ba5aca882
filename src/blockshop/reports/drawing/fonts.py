"""The fonts in which users' text is drawn, and the letters that they lack."""

from functools import cache
from typing import TYPE_CHECKING, Any

from blockshop.model.instance import Instance
from blockshop.reports.text import names_in, visible

if TYPE_CHECKING:
    from matplotlib.ft2font import FT2Font

_WIDE_SCRIPT_FONTS = (
    *("Noto Sans CJK JP", "Microsoft YaHei", "Malgun Gothic", "PingFang SC", "Hiragino Sans"),
    *("Apple SD Gothic Neo", "WenQuanYi Micro Hei", "Arial Unicode MS"),
    *("Nirmala UI", "Leelawadee UI", "Noto Sans Devanagari", "Noto Sans Thai", "Thonburi"),
)


@cache
def as_typed() -> dict[str, Any]:
    """Text settings under which a name is not TeX, and finds its glyphs if any installed font has them."""
    from matplotlib import font_manager

    installed = set(font_manager.get_font_names())
    fonts = ["sans-serif", *(font for font in _WIDE_SCRIPT_FONTS if font in installed)]
    return {"parse_math": False, "usetex": False, "fontfamily": fonts}


def _sources(text: str) -> dict[str, "FT2Font | None"]:
    """The font that draws each letter, or None. Any font has the letters of ASCII, so those are left out."""
    if text.isascii():
        return {}
    from matplotlib.font_manager import FontProperties, findfont, get_font

    fonts = [get_font(findfont(FontProperties(family=[family]))) for family in as_typed()["fontfamily"]]
    letters = (letter for letter in dict.fromkeys(text) if not letter.isascii())
    return {one: next((font for font in fonts if font.get_char_index(ord(one))), None) for one in letters}


def lacking_letters(instance: Instance) -> str:
    """The letters of its names that a PDF or a PNG would show as boxes."""
    return "".join(
        letter
        for letter, font in _sources(visible(instance.name + names_in(instance))).items()
        if font is None
    )


def pdf_font_type(text: str) -> int:
    """42 (TrueType), unless a letter comes from a font with PostScript outlines, as most CJK fonts are.

    Matplotlib would embed that as if it were TrueType, and strict viewers then draw nothing.
    """
    profiles = (font.get_sfnt_table("maxp") for font in set(_sources(text).values()) if font)
    return 42 if all(profile and profile["version"] == (1, 0) for profile in profiles) else 3
