"""The names of the methods and of their variants. `--help` reads them, so nothing is imported here."""

HEURISTICS = ("neh", "mm", "pf", "wpf", "pw", "pf-neh")
METHODS = ("auto", "bnb", "milp", *HEURISTICS)
BOUNDS = ("tn1", "tn2", "tn3", "tn4")
MODELS = ("tnzbs1", "flow")
