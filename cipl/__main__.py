import sys

from cipl.cli.command import main

sys.exit(main())
