import sys

from sortcycle.cli import main

sys.exit(main())
