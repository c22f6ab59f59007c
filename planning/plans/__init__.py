"""The life of a plan, which all planners share: draft, edit, compare, publish."""
