"""The flow analysis: from plain-data summaries, which writes may reach which guarded variables."""
