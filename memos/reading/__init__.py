"""Bytes to text to a reading with findings. Nothing here needs Django."""
