"""From the data to the parameters, and how far to trust them."""
