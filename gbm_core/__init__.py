"""From a few energy levels to the potential behind them."""
