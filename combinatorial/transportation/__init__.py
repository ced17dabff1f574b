"""The transportation and assignment problems, worked on a tableau."""
