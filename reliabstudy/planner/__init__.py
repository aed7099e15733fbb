"""The registry of kinds, the graph of nodes, their cases, and their execution."""
