"""Runs on a Dask cluster."""

from collections.abc import Callable, Sequence
from contextlib import closing
from typing import Any

from blockshop.model.errors import InputError
from blockshop.runtime.cluster import connect
from blockshop.runtime.dispatch import spread, unwanted
from blockshop.runtime.roster import ClusterLostError, Roster, Seat
from blockshop.study.store import Row
from blockshop.study.trial import Trial


def run_all(trials: Sequence[Trial], cluster: Any, workers: int, save: Callable[[Row], None]) -> None:
    """Calls `save` on this thread with each row as it arrives."""
    with connect(cluster, min(workers, len(trials))) as client:
        roster = Roster(client)
        roster.open()
        try:
            with closing(spread(roster, _run, trials)) as rows:
                for at, row in rows:
                    save(row or trials[at].failure("its Dask workers died again and again"))
        except ClusterLostError as error:
            raise InputError(f"{error}. The finished runs are saved; run the study again to resume") from None


def _run(trial: Trial, seat: Seat) -> Row:
    cancelled = unwanted()

    def stop_if_cancelled(_: object) -> None:
        if cancelled():  # A study that has ended must not keep the cluster busy.
            raise KeyboardInterrupt

    try:
        return trial.run(int(min(trial.memory(seat.neighbours), seat.memory)), stop_if_cancelled)
    except KeyboardInterrupt:
        return trial.failure("the run was cancelled")
