"""The readers that guess at text which people laid out. Only `reading` modules import them."""
