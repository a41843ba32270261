"""Results and reports for people: in the terminal, in a notebook and as pictures."""
