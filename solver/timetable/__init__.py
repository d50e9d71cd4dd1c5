"""Shifts, days, clock times and wash sites for trips: rules 7, 9 to 14 and 16."""
