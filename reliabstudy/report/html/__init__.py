"""The document as one web page that works offline."""
