"""A session on disk: its folder, its files and their writing."""
