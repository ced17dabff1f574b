"""Maximum flow where arcs multiply what passes through them."""
