"""A planner's tables: text tables, workbooks and frames become sheets, and sheets an instance."""
