import sys

from simcore.base.collector import exit_quickly
from simcore.cli.main import main

exit_quickly()
sys.exit(main())
