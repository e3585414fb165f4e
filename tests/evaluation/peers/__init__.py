"""Other suppressors and pitch trackers."""
