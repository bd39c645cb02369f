"""Roads from tracks, tables and maps, a file a format."""
