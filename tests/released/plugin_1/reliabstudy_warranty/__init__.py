"""An example plug-in for reliabstudy."""
