"""Fixing a fraction's price or an estimate, and the notice that follows."""
