"""Reads tables from files of any layout, and writes them as CSV or XLSX."""
