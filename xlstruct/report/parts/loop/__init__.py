"""Working for a single bay, arch or ring: the column analogy and the elastic centre."""
