"""Values in and out of the database, and the indexes derived from them."""
