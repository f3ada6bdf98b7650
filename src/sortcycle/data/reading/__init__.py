"""The reader of users' files: from cells to a table to annual values."""
