"""Follows the IO code of one declaration symbolically."""
