"""What the methods of joints, sections and force coefficients share: checks and sheet parts."""
