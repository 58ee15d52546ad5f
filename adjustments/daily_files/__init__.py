"""OCC's daily files, held against the timelines that memos give."""
