"""The methods of estimation. Each has a folder, whose `__init__.py` declares it as a `Method`."""

from sortcycle.methods.likelihood import Likelihood
from sortcycle.methods.method import Method
from sortcycle.methods.smm import Smm

METHODS: dict[str, Method] = {"smm": Smm(), "likelihood": Likelihood()}  # by the value of estimation.method
