"""The planning board: a local server that holds one planner's work, and the page that shows it.

A request passes `guards` to `routes`, which asks the `session` for a new `plan` and answers with its `view`.
"""
