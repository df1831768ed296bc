"""Execute the chapters, and make the site, the ledger, sweeps and exports from them."""
