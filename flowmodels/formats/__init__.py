"""Files in and out: one intake layer, a reader and a writer for each format."""
