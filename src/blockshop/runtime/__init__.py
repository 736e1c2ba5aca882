"""What a solve runs on: cores and memory, Ctrl-C, and Dask."""
