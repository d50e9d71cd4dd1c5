"""Trucks, days and clock times for trips: rules 7 and 9 to 12."""
