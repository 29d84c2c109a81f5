"""Files: archives and encodings, which format a text has, and the way from there to a graph."""
