#!/usr/bin/env bash
#SBATCH --nodes=4 --ntasks-per-node=16 --mem=0 --time=2:00:00
#
# Starts a Dask scheduler and workers, solves on them, and stops them.
# Usage: cluster.sh ADDRESS FILE [FLAGS OF SOLVE], where the scheduler is to listen on ADDRESS ("self" for this
# host's name). Under SLURM each task is a worker; elsewhere there is one, on this host.
set -euo pipefail
address=$([ "$1" = self ] && hostname || echo "$1")
shift
folder=$(mktemp -d "$PWD/dask.XXXXXX")
trap 'kill $(jobs -p) 2>/dev/null; wait; rm -rf "$folder"' EXIT
quiet=(--no-dashboard --dashboard-address 127.0.0.1:0 --scheduler-file "$folder/scheduler.json")

dask scheduler --host "$address" --port 0 "${quiet[@]}" 2>>dask.log &
${SLURM_JOB_ID:+srun} dask worker --nthreads 1 "${quiet[@]}" 2>>dask.log &
scheduler=$(python - "$folder/scheduler.json" "${SLURM_NTASKS:-1}" <<'PYTHON'
import sys
from distributed import Client

with Client(scheduler_file=sys.argv[1]) as client:
    client.wait_for_workers(int(sys.argv[2]), timeout=300)
    print(client.scheduler.address)
PYTHON
)
blockshop solve "$@" --cluster "$scheduler"
