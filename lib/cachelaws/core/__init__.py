"""What the three papers share. Nothing here plots, prints or opens a file."""
