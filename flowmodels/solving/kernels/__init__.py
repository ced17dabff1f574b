"""Between reduced problems and the kernels, which are imported on first use. See `calling.Kernel`."""
