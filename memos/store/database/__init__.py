"""How the database is used: the write lock, compiled queries, streaming and outages."""
