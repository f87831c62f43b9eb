"""The papers' tables, on shops drawn as theirs were."""
