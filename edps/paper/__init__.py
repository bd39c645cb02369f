"""The method of Kim, Eo and Kim's paper, a section a file."""
