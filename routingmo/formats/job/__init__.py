"""The job file: parsing.py reads its text, checking.py makes a Job of that, and formats/reading.py applies it."""
