"""Networks as tables of edges, under the labels that their vertices have there."""
