"""Text as tools leave it, made plain, and the shapes of the values in it."""
