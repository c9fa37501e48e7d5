"""Running decks in TurbSim and OpenFAST: here, on a dask cluster, or under Slurm."""
