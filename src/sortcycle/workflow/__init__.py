"""The steps as jobs over files: what each needs, whether it is up to date, and how it runs."""
