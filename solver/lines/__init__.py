"""Line balancing: tasks and workers onto the stations of a paced line."""
