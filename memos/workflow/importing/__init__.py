"""Many files at once: folders, zips, the inbox, and OCC's index of memos."""
