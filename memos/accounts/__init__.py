"""Staff accounts: signing in, the second step, and the log of changes to users and groups."""
