"""The first page: who is where, and what needs attention."""
