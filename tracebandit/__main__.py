"""`python -m tracebandit` is the same as the command."""

from tracebandit.cli.app import main

if __name__ == "__main__":
    main()
