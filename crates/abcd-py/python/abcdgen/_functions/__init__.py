"""A function as a detector: what another process needs to run it, and what tells whether it has changed."""
