"""From sheets to a mapping. Only this package knows what headings mean, and only it doubts its guesses."""
