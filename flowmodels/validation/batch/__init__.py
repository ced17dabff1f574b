"""Many items over local processes or a Dask cluster, with a record that survives an interruption."""
