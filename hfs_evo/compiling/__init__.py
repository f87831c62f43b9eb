"""What kernels are written with. Nothing here knows of shops."""
