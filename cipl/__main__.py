import sys

from cipl.cli import main

sys.exit(main())
