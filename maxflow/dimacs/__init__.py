"""The DIMACS formats for networks and their solutions."""
