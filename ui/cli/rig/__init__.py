"""Commands for wheels and pedals."""
