"""Answers in words: sentences, working and lists."""
