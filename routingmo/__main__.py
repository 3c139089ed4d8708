import sys

from routingmo.cli.main import main

sys.exit(main())
