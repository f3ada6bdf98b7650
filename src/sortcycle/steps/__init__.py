"""The one wiring of settings and tables to numerical code. `Model` and the workflow both run these steps."""
