"""What staff do to what is already public: withdraw, undo, renumber, retire and decide."""
