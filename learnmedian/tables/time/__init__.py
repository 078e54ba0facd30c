"""Reading time: which column it is, its dates and zones, and binning rows into rounds."""
