"""From xlsx, xlsb, xls and ods files to sheets."""
