"""One memo in and out of its tables: rows, frozen documents, versions and original files."""
