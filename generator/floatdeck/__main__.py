"""`python -m floatdeck`."""

from floatdeck.cli import main

if __name__ == "__main__":
    main()
