"""Tables of shifts and closures, read and written."""
