"""What the scripts share: options, races, tables, plots, peers and the makers of networks."""
