"""What participants are asked, and their answers."""
