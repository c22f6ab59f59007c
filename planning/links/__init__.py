"""What joins the planners: a roster and a line both feed the rotation."""
