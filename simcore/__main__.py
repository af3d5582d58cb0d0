import sys

from simcore.cli.main import main

sys.exit(main())
