"""A member's file of exercises and assignments, settled row by row. Nothing of it is kept."""
