"""From the bytes of a file to a table of text cells. The readers of networks and of data tables both start here."""
