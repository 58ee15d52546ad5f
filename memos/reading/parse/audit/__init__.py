"""The last stage: the values against the text. What is not accounted for is an error."""
