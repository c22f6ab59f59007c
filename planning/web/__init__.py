"""Small pieces that many pages share."""
