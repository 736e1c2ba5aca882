"""Instances from files, frames and generators, and back to files."""

from blockshop.formats.generators import generate
from blockshop.formats.reading import read, read_all

__all__ = ["generate", "read", "read_all"]
