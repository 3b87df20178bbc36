"""The command line. Flags and help come from the options that `api` declares; a command's module here prints it."""
