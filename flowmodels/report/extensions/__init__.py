"""The words, tables and data of problems that are more than one linear flow. Each has a file here."""
