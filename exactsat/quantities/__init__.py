"""Many coefficients at once: grids, parallel workers, and a store of finished cells."""
