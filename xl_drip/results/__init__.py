"""What was found: figures, tables and warnings."""
