"""A made-up market that knows what its contracts deliver, and judges the site by it."""
