"""`python -m reliabstudy`, for machines where the command is not on the path."""

from reliabstudy.cli import main

if __name__ == "__main__":
    main()
