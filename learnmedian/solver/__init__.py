"""Solvers for k-median on one fixed instance.

A cost matrix has the shape (clients, facilities), and holds distance × the client's weight.
"""
