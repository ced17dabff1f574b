"""From a table to a network. Every format, graph and DataFrame comes in through here."""
