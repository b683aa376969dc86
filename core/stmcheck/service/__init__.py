"""What stands behind `stmcheck.analysis`: worker processes, their tasks, and reports."""
