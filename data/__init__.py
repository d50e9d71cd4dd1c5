"""Spreadsheets in, plans out, saved runs and road distances."""
