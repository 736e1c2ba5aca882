"""What each table and column of the input means, as data. `guessing` makes it, and `building` obeys it."""
