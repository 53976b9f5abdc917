"""What the add-in's VBA calls. Nothing is imported here, so that a cell function need not load the buttons."""
