"""One module per method; `solve` runs any of them under one budget."""
