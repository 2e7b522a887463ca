"""Han's algorithm: a file for each idea of the paper's sections 4 and 5."""
