"""Lines that are a travelling salesman's tour, solved by branch and cut."""
