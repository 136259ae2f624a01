"""What Macaulay's method and the conjugate beam share: the data, conditions and answer."""
