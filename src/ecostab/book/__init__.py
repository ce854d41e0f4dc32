"""Building the book: run the notebooks, then render with Quarto or the embedded edition."""
