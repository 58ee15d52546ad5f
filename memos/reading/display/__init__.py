"""What a person sees of marked-up text: no tags, and nothing that is hidden or struck out."""
