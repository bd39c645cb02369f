"""Watch every device, and find which channel is each control."""
