"""Gives each obligation its verdict, and words what was found."""
