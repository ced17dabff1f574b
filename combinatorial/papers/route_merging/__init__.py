"""Route merging (Munapo, Kumar and Mpeta 2021)."""
