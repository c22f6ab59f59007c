"""Taking files into the plant's data: preview first, then all of it or nothing."""
