"""The lower bounds, for lines on which no proof is in reach."""
