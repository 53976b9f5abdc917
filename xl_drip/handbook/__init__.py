"""Closed-form equations from the handbooks, in SI."""
