"""The methods of Takano and Nagano (2017): bounds, branch and bound, heuristics and MILP models."""
