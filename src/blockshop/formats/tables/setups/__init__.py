"""From changeover tables to setups by job or family."""
