"""Reading a contract symbol by its four parts, in whatever order and spacing they come."""
