"""The public surface: what it is today, and whether it still has all that promised.txt lists.

A fact is a subject with its traits, and is written as one line: `subject: trait; trait`.
"""
