"""The HTTP API and the command line. Nothing here knows how anything is computed."""
