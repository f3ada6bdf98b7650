"""How precisely the targets pin the estimates down: identification, standard errors and intervals."""
