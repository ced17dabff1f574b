"""Large clean files, read with array operations. Whatever is in doubt is left to the careful readers."""
