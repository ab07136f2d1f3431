"""The parts of the page. Each shows a session and asks it for changes; none does any physics."""
