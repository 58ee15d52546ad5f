#!/usr/bin/env python
from occsite.cli import main

if __name__ == "__main__":
    main()
