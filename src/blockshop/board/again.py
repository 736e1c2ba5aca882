"""The terms on which a plan is made again: from which plan, as of when, and how far it may move from it."""

from dataclasses import dataclass, field, replace

from blockshop.board.inputs import Source, Upload
from blockshop.model.instance import Instance
from blockshop.model.schedule import Schedule
from blockshop.replan.floor import as_of
from blockshop.replan.previous import Previous, read_previous
from blockshop.replan.progress import ProgressLike, progress_sheet


@dataclass(frozen=True)
class Again:
    #: The previous plan: a result's file, or a schedule that was on the board.
    source: Upload | Schedule | None = None
    now: str | None = None
    progress: Upload | None = None
    max_moves: int | None = None
    tolerance: str | None = None
    #: What `fitted_to` reads: the source, and the sheet Progress that lies beside the jobs.
    previous: Previous | None = field(default=None, compare=False)
    sheet: ProgressLike = field(default=None, compare=False)

    def fitted_to(self, line: Instance, jobs_file: Source) -> "Again":
        if self.source is None:
            return replace(self, previous=None, sheet=None)
        return replace(self, previous=read_previous(self.source, line), sheet=progress_sheet(jobs_file))

    def apply(self, line: Instance) -> Instance:
        """The line as it stands now. The jobs that have started are pinned."""
        if self.previous is None or self.now is None:
            return line
        return as_of(line, self.previous, self.now, self.progress or self.sheet)
