"""Errors and doubts in words for the page."""

import logging

from blockshop.model.errors import Doubt, InputError
from blockshop.reports.text import visible

_LOG = logging.getLogger(__name__)


def explained(error: Exception) -> str:
    """For the page. What is not the planner's to mend is logged too, with its traceback."""
    if isinstance(error, InputError):
        return " ".join(worded(doubt) for doubt in error.doubts)
    _LOG.error("the board met a fault", exc_info=error)
    return f"{type(error).__name__}: {error}"


def worded(doubt: Doubt) -> str:
    """In the board's terms, which have no flags: the page makes controls of the doubt's choices."""
    text = f"{place}: {doubt.cause}" if (place := str(doubt.place)) else doubt.cause
    return visible(text if text.endswith((".", "?")) else f"{text}.")
