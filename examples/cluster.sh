#!/usr/bin/env bash
#SBATCH --nodes=4 --ntasks-per-node=1 --cpus-per-task=16 --mem=0 --time=2:00:00
#
# Starts a Dask scheduler and workers, solves on them, and stops them.
# Usage: cluster.sh ADDRESS FILE [FLAGS OF SOLVE], where the scheduler is to listen on ADDRESS ("self" for this
# host's name). Under SLURM each task is a worker; elsewhere there is one, on this host.
# The scheduler, and then the workers, get START_SECONDS to start.
set -euo pipefail
patience=${START_SECONDS:-300}

fail() {
    echo "cluster.sh: $1" >&2
    exit 2
}

# Asks the workers to end, and then the scheduler. What has not ended after five seconds is killed.
started=
stop() {
    set +e
    for job in $started; do
        kill "$job"
        for _ in {1..50}; do kill -0 "$job" && sleep 0.1; done
        kill -KILL "$job"
    done
    wait
    rm -rf "$folder"
} 2>/dev/null

[ $# -ge 2 ] || fail "usage: cluster.sh ADDRESS FILE [FLAGS OF SOLVE]"
address=$([ "$1" = self ] && hostname || echo "$1")
shift
folder=$(mktemp -d "$PWD/dask.XXXXXX")
trap stop EXIT
quiet=(--no-dashboard --dashboard-address 127.0.0.1:0 --scheduler-file "$folder/scheduler.json")

dask scheduler --host "$address" --port 0 "${quiet[@]}" 2>>dask.log &
started=$!
until [ -s "$folder/scheduler.json" ]; do
    kill -0 $! 2>/dev/null || fail "the scheduler could not start; see dask.log"
    [ $SECONDS -lt "$patience" ] || fail "the scheduler did not start within $patience s; see dask.log"
    sleep 0.1
done

threads=${SLURM_CPUS_PER_TASK:-1}
${SLURM_JOB_ID:+srun --cpus-per-task=$threads} dask worker --nthreads "$threads" "${quiet[@]}" 2>>dask.log &
started="$! $started"
scheduler=$(python - "$folder/scheduler.json" "${SLURM_NTASKS:-1}" "$patience" 2>>dask.log <<'PYTHON'
import signal, sys
from distributed import Client

signal.alarm(int(sys.argv[3]))  # Dask's own timeout does not end a wait for a silent scheduler.
with Client(scheduler_file=sys.argv[1]) as client:
    client.wait_for_workers(int(sys.argv[2]))
    print(client.scheduler.address)
PYTHON
) || fail "the workers did not all start within $patience s; see dask.log"
blockshop solve "$@" --cluster "$scheduler"
