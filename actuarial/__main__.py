"""`python -m actuarial` runs the command line."""

from actuarial.cli.app import main

main()
