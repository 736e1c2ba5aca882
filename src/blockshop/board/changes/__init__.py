"""The changes to the line that a planner can try.

Each can `apply` itself to an instance, or says why not. A saved plan holds the changed line, so each can also
`undo` itself; that gives None if the change has since been edited out of the workbook.
"""

from blockshop.board.changes.between import Buffer, Link
from blockshop.board.changes.copies import MachineCopy
from blockshop.board.changes.hours import Downtime, ExtraShift

Change = Buffer | Link | MachineCopy | Downtime | ExtraShift

__all__ = ["Buffer", "Change", "Downtime", "ExtraShift", "Link", "MachineCopy"]
