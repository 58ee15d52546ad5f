"""A memo before it is published: written, edited, reviewed and handed to an approver."""
