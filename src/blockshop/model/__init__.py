"""Instances, schedules and results. Imports nothing from the rest of the package."""
