"""The built-in Union-Split-Find structures."""
