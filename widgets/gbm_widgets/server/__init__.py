"""The dashboard's web server: Voila, cut down to what a visitor needs. `serve` starts it."""
