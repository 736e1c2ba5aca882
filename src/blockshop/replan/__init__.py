"""Planning again from a previous plan, and the questions about one job: when, and why not sooner."""
