"""`python -m scenarios.cli` is `netsim`."""

from scenarios.cli import main

if __name__ == "__main__":
    main()
