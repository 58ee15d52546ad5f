"""What OCC's daily files say of each root, and its effect on the stored timelines."""
