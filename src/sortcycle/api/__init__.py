"""What a notebook calls: `Model`, its `Result`, `load` and `side_by_side`."""
