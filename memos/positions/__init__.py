"""Files of positions, converted for the page, the API and the command alike."""
