"""Timed trials, each in its own process, with their rows kept on disk."""
