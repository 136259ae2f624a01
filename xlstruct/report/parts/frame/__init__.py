"""Working for the methods that find the end moments of a beam or rigid frame."""
