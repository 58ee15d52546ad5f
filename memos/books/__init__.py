"""A member's converted positions, with their costs, their values and what is ahead of them."""
