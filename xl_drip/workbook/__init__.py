"""What goes in which cell, and the two writers that put it there."""
