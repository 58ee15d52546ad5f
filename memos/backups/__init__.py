"""The whole database out to one file and back, and the recheck of what is stored."""
