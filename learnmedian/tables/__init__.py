"""From a user's file to a `Workload`: unpack, find the header, read cells, cut rounds."""
