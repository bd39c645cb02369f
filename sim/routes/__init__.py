"""Making routes: generating, importing and checking them."""
