"""The late core: a few jobs, solved exactly, that account for most of a plan's lateness."""
