"""Working for the methods that balance joints and carry over."""
