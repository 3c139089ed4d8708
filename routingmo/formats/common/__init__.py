"""What all readers share: files, text, numbers and tables."""
