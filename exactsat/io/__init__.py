"""All that is read or written: files, checks, tables, plots, stores and certificates."""
