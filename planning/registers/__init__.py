"""Stored plant data, seen as the rows of its table.

Pages, the API, uploads and exports all read and write through a register, so they share one set
of column names, checks, rights and log entries.
"""
