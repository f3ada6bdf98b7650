"""What the rules and scripts share: a run's files, its jobs' receipts and logs, and what is done with its results."""
