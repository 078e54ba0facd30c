"""k-median on one fixed instance. Cost matrices are (clients, facilities), weights applied."""
