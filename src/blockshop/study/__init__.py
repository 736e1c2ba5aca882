"""Any methods over any instances: run in parallel, saved as they arrive, and set in tables."""

from blockshop.study.campaign import Study, run
from blockshop.study.store import Row

__all__ = ["Row", "Study", "run"]
