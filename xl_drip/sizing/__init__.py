"""Choosing pipe, lengths and stations."""
