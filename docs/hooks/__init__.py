"""What MkDocs runs to build the site."""
