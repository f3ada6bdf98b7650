"""The methods of estimation. Each has a folder, whose `__init__.py` declares it as a `Method`."""

from sortcycle.methods.likelihood import Likelihood
from sortcycle.methods.method import Method
from sortcycle.methods.smm import Smm
from sortcycle.methods.state_space import StateSpaceMethod

# By the value of estimation.method.
METHODS: dict[str, Method] = {"smm": Smm(), "likelihood": Likelihood(), "state_space": StateSpaceMethod()}
