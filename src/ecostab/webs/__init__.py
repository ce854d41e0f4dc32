"""Food webs, species pools and the rules that link them. `eats[i, j]` means that i eats j."""
