import os
import sys

if not sys.flags.safe_path and sys.path[0] == os.getcwd():  # noqa: PTH109
    del sys.path[0]  # `python -m` would let a file of the user's, such as random.py, stand in for a library

from sortcycle.cli import main

sys.exit(main())
