"""The admin's home page: what needs doing."""
