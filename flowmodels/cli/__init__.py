"""A thin command line: a file for each command."""
