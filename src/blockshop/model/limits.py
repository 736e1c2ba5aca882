"""Limits of size. Readers check a header against them before they allocate."""

from blockshop.model.errors import InputError

MAX_JOBS = 20_000
MAX_MACHINES = 250
MAX_SETUP_ENTRIES = 64_000_000
#: Of one job. No method lists them, but a choice among more than this is surely a mistake in the stages.
MAX_ROUTES = 10**9
#: The longest plan, in ticks. Up to here a float holds every time exactly.
MAX_HORIZON = 2**53
#: How far from its start a plan with shifts or closures may run.
MAX_CALENDAR_YEARS = 20
MAX_CALENDAR_DAYS = MAX_CALENDAR_YEARS * 366


def check_size(jobs: int, machines: int, families: int = 0) -> None:
    """Refuses a size past the limits. `families` is the side of the setup tables, 0 if there are none."""
    if not 1 <= jobs <= MAX_JOBS:
        raise InputError(f"{jobs:,} jobs: the number of jobs must be from 1 to {MAX_JOBS:,}")
    if not 1 <= machines <= MAX_MACHINES:
        raise InputError(f"{machines:,} machines: the number of machines must be from 1 to {MAX_MACHINES}")
    if families * families * machines > MAX_SETUP_ENTRIES:
        raise InputError(
            f"setups of {families:,} x {families:,} on {machines} machines pass the limit of "
            f"{MAX_SETUP_ENTRIES:,} entries; give setups by family"
        )
