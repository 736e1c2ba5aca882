"""From an instance to the sheets of a workbook, and from sheets to bytes."""
