"""The panels and the command of GBM explorer."""
