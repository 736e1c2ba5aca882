"""The heuristic search, which finds the orders."""
