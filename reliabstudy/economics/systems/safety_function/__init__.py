"""The probability that a trip or an interlock fails on demand."""
