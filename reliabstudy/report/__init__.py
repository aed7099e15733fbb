"""Neutral blocks, and the renderer that typesets them as a PDF."""
