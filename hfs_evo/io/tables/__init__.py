"""Recognising what the sheets of a spreadsheet say about a shop. No file format is known here."""
