"""The planning board: a local server that holds one planner's work, and the page that shows it.

A request passes `guards` to `addresses`, where one of the `actions` gives the `session` a new `plan`. The
answer is the session's `view`, which the scripts in `static/` draw.
"""
