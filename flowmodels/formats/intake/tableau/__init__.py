"""Transportation tableaux and assignment matrices."""
