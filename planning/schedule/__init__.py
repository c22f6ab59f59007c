"""Everything that is published for people, across the four planners."""
