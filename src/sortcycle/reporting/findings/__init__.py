"""The report's findings. Each sentence is chosen, and each number computed, from the run's results."""
