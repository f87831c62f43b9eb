"""The default solver's search. `hfs_evo.algorithms.Memetic` is its public face."""
