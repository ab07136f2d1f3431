"""What a page's kernel knows of its server: its request, and the queue for the cores."""
