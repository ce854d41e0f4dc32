"""The book without Quarto, from Pandoc and Typst. It knows only the markup that the book uses."""
