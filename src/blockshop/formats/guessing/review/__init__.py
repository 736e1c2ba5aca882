"""Questions and warnings. They come from what is still guessed, and from what the cells hold."""
