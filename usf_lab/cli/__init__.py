"""The commands. `maxflow` shares `common`, so nothing else is imported here."""
