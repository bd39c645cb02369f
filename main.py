"""Start EDPS Drive from a checkout whose dependencies are installed."""

from ui.cli.app import main

if __name__ == "__main__":
    main()
