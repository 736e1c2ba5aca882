"""Instances from files, frames and generators, and back to files."""

from blockshop.formats.generators import generate
from blockshop.formats.reading import read, read_all
from blockshop.formats.template import write_template
from blockshop.formats.writing import losses as losses  # For the command line; not public.
from blockshop.formats.writing import write

__all__ = ["generate", "read", "read_all", "write", "write_template"]
