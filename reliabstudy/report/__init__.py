"""Neutral blocks, and the renderers that make a PDF, a web page and a workbook of them."""
