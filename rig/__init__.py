"""Throwaway plants with real processes on loopback ports, for the tests and the benchmarks."""
