"""`python -m blockshop`."""

from blockshop.cli import main

if __name__ == "__main__":
    main()
