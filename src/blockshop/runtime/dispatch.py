"""Jobs on a Dask cluster, one to a seat.

Each is sent to a worker by name. Left to itself, Dask would also use workers that the roster has not checked
or has no memory for, and would leave a job with a silent one for five minutes.
"""

import pickle
import time
from collections import Counter, deque
from collections.abc import Callable, Generator, Iterable, Sequence
from concurrent.futures import CancelledError, Future
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from typing import Any, TypeVar

from blockshop.runtime import deadlines
from blockshop.runtime.deadlines import Answer, in_background
from blockshop.runtime.roster import Roster, Seat

#: A job that is lost this often is taken to be what kills its workers.
_ATTEMPTS = 5
#: About the time for which Dask's client holds a message back to send it with others.
_POLL_SECONDS = 0.005

Job = TypeVar("Job")


@dataclass
class _Sent:
    at: int
    seat: Seat
    task: Any
    fetch: Future[Any] | None = None

    def ended(self, roster: Roster) -> bool:
        if self.fetch is None and self.task.done():
            # The result is still on the worker, which may fall silent before it hands it over.
            self.fetch = in_background(partial(self.task.result, deadlines.PATIENCE_SECONDS))
        return (self.fetch is not None and self.fetch.done()) or not roster.has(self.seat.address)

    def answer(self) -> Any:
        """None if the job was lost. The job's own exception is raised."""
        from distributed import KilledWorker

        with suppress(KilledWorker, CancelledError, OSError):
            if self.fetch is not None and self.fetch.done():
                return self.fetch.result()
        return None

    def release(self) -> None:
        with suppress(Exception):  # The client may be closed, and then there is nothing to tidy.
            self.task.release()


def spread(
    roster: Roster,
    function: Callable[[Job, Seat], Answer | None],
    jobs: Sequence[Job],
    whole_workers: bool = False,
) -> Generator[tuple[int, Answer | None], None, None]:
    """The index and answer of each job as it ends. Closing the generator cancels those under way.

    A job is sent again if its worker dies or falls silent, or if it answers None. In the end it yields None.
    With `whole_workers`, a worker gets one job at a time, which may use all its seats.
    """
    waiting = deque(range(len(jobs)))
    out: list[_Sent] = []
    losses: Counter[int] = Counter()
    try:
        while waiting or out:
            roster.refresh()
            seats = (
                [seat for seat in roster.seats() if not (whole_workers and seat.thread)] if waiting else []
            )
            for seat in _free(seats, [sent.seat for sent in out])[: len(waiting)]:
                at = waiting.popleft()
                # As bytes, so that Dask does not look for tasks and keys among the arguments.
                call = pickle.dumps(partial(function, jobs[at], seat))
                out.append(_Sent(at, seat, _submit(roster, call, seat)))
            time.sleep(_POLL_SECONDS)
            for sent in [sent for sent in out if sent.ended(roster)]:
                answer = sent.answer()
                out.remove(sent)
                sent.release()
                losses[sent.at] += answer is None
                if answer is None and losses[sent.at] < _ATTEMPTS:
                    waiting.appendleft(sent.at)
                else:
                    yield sent.at, answer
    finally:
        for sent in out:
            sent.release()


def unwanted() -> Callable[[], bool]:
    """For a job to ask whether it was cancelled. Dask cannot stop a running task, so it must stop itself."""
    import distributed

    worker: Any = distributed.get_worker()
    task = worker.state.tasks[worker.get_current_task()]
    return lambda: bool(task.state == "cancelled")


def _free(seats: Iterable[Seat], taken: Sequence[Seat]) -> list[Seat]:
    """A job keeps its share of its host when more workers join there, so those may have to wait."""
    busy = {(seat.address, seat.thread) for seat in taken}
    used: dict[str, Fraction] = {}
    free = []
    for seat in taken:
        used[seat.host] = used.get(seat.host, 0) + Fraction(1, seat.neighbours)
    for seat in seats:
        if (seat.address, seat.thread) not in busy:
            used[seat.host] = used.get(seat.host, 0) + Fraction(1, seat.neighbours)
            if used[seat.host] <= 1:
                free.append(seat)
    return free


def _submit(roster: Roster, call: bytes, seat: Seat) -> Any:
    from distributed.client import ClosedClientError

    try:
        return roster.client.submit(_run, call, workers=[seat.address], pure=False)
    except ClosedClientError:
        roster.refresh()  # It says that the scheduler is gone.
        raise


def _run(call: bytes) -> Any:
    return pickle.loads(call)()
