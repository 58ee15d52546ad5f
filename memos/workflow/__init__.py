"""Everything that changes a memo. Admin, API, commands and tasks all come through here."""
