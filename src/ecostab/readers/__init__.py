"""Readers of the files in which people keep food webs and species tables."""
