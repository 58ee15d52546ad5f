"""What pages, the API, feeds and staff screens share, so that none imports another."""
