"""Pictures. A network becomes a scene (what to show), a plan (where), shapes (how), and then a file."""
