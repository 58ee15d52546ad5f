"""The members' tools, as pages, the API and commands share them."""
