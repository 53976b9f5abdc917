"""From keys and values as typed to a checked design in SI."""
