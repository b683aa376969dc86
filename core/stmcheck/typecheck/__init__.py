"""Gradual type inference, classes and instances."""
