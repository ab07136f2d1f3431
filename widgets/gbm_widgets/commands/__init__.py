"""The subcommands that compute and print, and need no browser."""
