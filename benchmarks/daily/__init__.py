"""Years of OCC's daily files on a generated archive: what they take up, and what they cost."""
