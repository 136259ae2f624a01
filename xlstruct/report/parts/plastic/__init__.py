"""What the reports of collapse, hinges, shakedown, design and moment balancing share."""
