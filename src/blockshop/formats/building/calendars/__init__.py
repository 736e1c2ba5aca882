"""From tables of shifts and closures to the entries that `Instance` takes."""
