"""The Reach problem (section 3)."""
