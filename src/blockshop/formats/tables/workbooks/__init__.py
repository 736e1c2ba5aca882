"""From xlsx, xls and ods files to sheets."""
