"""What is written in words: the report, the replication README and the summary."""
