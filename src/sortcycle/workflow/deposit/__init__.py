"""One zip for a journal: the code, its requirements, the settings, the data that may be passed on, and the results."""
