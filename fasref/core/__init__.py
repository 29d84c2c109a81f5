"""What everything else builds on: graphs, their array views, options, errors and the protocol."""
