"""Where things stand in a picture, for the plots and for the report."""
