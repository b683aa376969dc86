"""Guesses at what is true of some variables, from sample runs. Nothing here has to be right."""
