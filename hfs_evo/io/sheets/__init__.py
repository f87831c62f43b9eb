"""Decoding CSV files, workbooks and data frames into sheets of cells. No layout is known here."""
