"""The document, typeset as a PDF."""
