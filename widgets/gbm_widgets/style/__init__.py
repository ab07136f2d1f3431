"""How the page looks and words things: colours, building blocks, units and names."""
