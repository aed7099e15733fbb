"""The manifest, the attachments, and the commands that check and compare reports."""
