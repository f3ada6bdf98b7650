"""The simulated method of moments: the criterion, and the multistart search for its minimum."""
